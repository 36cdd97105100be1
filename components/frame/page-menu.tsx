import { type FormEvent, type ReactNode, useState } from "react";
import { reportUrl, siteUrl } from "../../lib/browser/site";
import { LANGUAGES, type Language, language, t } from "../../lib/words/words";
import { useReport } from "../state/report-context";
import { navigate } from "../state/use-address";
import { switchLanguage } from "../state/use-language";
import { useSavedViews } from "../state/use-saved-views";
import { Dialog } from "../ui/dialog";
import { Menu, type MenuGroups } from "../ui/menu";

export function PageMenu({ isSignedIn }: { isSignedIn?: boolean }): ReactNode {
  const base = reportUrl(useReport().manifest.domain);
  const { views, save, forget } = useSavedViews();
  const [isNaming, setNaming] = useState(false);
  const groups = (): MenuGroups => {
    const open = Object.keys(views).find((name) => base + views[name] === location.href);
    return [
      Object.entries(views).map(([name, address]) => ({
        label: name,
        run: () => navigate(base + address),
      })),
      [
        open === undefined
          ? { label: t("Save this view"), run: () => setNaming(true) }
          : { label: t("Forget “{name}”", { name: open }), run: () => forget(open) },
        // A frame later, so that the menu is gone from the page.
        { label: t("Print or save as PDF"), run: () => requestAnimationFrame(() => print()) },
      ],
      (Object.keys(LANGUAGES) as Language[]).map(
        (other) =>
          other !== language() && { label: LANGUAGES[other], run: () => switchLanguage(other) },
      ),
      [
        isSignedIn && {
          label: t("Sign out"),
          run: () => fetch(`${siteUrl()}logout`, { method: "POST" }).then(() => location.reload()),
        },
      ],
    ];
  };
  const submit = (event: FormEvent<HTMLFormElement>): void => {
    event.preventDefault();
    save(String(new FormData(event.currentTarget).get("name")), location.href);
    setNaming(false);
  };
  return (
    <>
      <Menu label={t("Saved views and more")} groups={groups} buttonClass="control px-2.5" />
      {isNaming && (
        <Dialog title={t("Save this view")} width="max-w-md" onClose={() => setNaming(false)}>
          <p className="mb-3 text-muted">
            {t("It stays in this browser. To share it, copy the link.")}
          </p>
          <form onSubmit={submit} className="flex gap-2">
            <input
              name="name"
              required
              aria-label={t("Name")}
              placeholder={t("Name")}
              className="control min-w-0 flex-1"
            />
            <button type="submit" className="control font-medium">
              {t("Save")}
            </button>
          </form>
        </Dialog>
      )}
    </>
  );
}
