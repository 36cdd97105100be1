import { Pin } from "lucide-react";
import type { ReactNode } from "react";
import { reportUrl } from "../../lib/browser/site";
import { OWN_PAGE } from "../../lib/model/manifest";
import { draftsOf, withDrafts } from "../../lib/pages/own-measures";
import { MOST_PINNED, pinnedIds, type Recipe, withPinned } from "../../lib/pages/own-visuals";
import { parameterOptions } from "../../lib/parameters";
import { parseView, printView, type View } from "../../lib/view";
import { t } from "../../lib/words/words";
import { navigate } from "../state/use-address";
import { useSavedViews } from "../state/use-saved-views";
import { Popover } from "../ui/popover";
import { usePublished } from "./own-measures";

export function PinButton({ recipe }: { recipe: Recipe }): ReactNode {
  const { manifest, view } = usePublished();
  const { views, save } = useSavedViews();
  const viewOf = (name: string): View =>
    parseView(views[name]?.slice(OWN_PAGE.length + 1) ?? "", manifest).view;
  const pages = Object.keys(views)
    .filter((name) => views[name]?.startsWith(`${OWN_PAGE}/`))
    .filter((name) => pinnedIds(viewOf(name)).length < MOST_PINNED);

  function pin(existing: string | undefined): void {
    let name = existing ?? t("My page");
    for (let copy = 2; !existing && name in views; copy++) name = `${t("My page")} ${copy}`;
    const { options } = existing ? viewOf(existing) : { options: { "page.name": name } };
    const page = withDrafts(manifest.report, options, draftsOf(view.options), recipe);
    const pinned = withPinned(
      {
        selection: view.selection,
        options: { ...page.options, ...parameterOptions(manifest.report, view) },
      },
      page.recipe,
    );
    const address = `${reportUrl(manifest.domain)}${OWN_PAGE}/${printView(pinned)}`;
    save(name, address);
    navigate(address);
  }

  return (
    <Popover
      label={t("Pin to a page")}
      face={
        <>
          <Pin className="size-4" /> {t("Pin to a page")}
        </>
      }
      buttonClass="control font-medium"
      panelClass="w-56 p-1"
    >
      {() =>
        [...pages, undefined].map((name) => (
          <button
            key={name ?? ""}
            type="button"
            className="block w-full truncate rounded-md px-2.5 py-2 text-left hover:bg-raised"
            onClick={() => pin(name)}
          >
            {name ?? t("A new page")}
          </button>
        ))
      }
    </Popover>
  );
}
