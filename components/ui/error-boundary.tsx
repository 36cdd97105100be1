import { Component, type ReactNode } from "react";
import { t } from "../../lib/words/words";
import { Failure } from "./messages";

/** Keeps one visual's failure from taking the page down. React offers this to classes only. */
export class ErrorBoundary extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error): { error: Error } {
    return { error };
  }

  override render(): ReactNode {
    const { error } = this.state;
    // A script that failed to download is not asked for again until the page is; the link keeps the
    // view.
    return error ? (
      <Failure
        title={t("This could not be drawn.")}
        detail={error.message}
        retry={() => location.reload()}
      />
    ) : (
      this.props.children
    );
  }
}
