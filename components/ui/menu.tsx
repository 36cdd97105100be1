import { Ellipsis } from "lucide-react";
import type { KeyboardEvent, ReactNode } from "react";
import { Popover } from "./popover";

export interface MenuItem {
  label: string;
  run(): void;
}

/** An item that is false does not apply, and a group without items is left out. */
export type MenuGroups = (MenuItem | false | undefined)[][];

function moveFocus(event: KeyboardEvent<HTMLElement>): void {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const items = [...event.currentTarget.querySelectorAll("button")];
  items.at((items.indexOf(document.activeElement as HTMLButtonElement) + step) % items.length)?.focus();
}

const SMALL_BUTTON = "grid size-8 place-items-center rounded-lg text-muted hover:bg-raised hover:text-ink print:hidden";

/** `groups` is only called when the menu opens. */
export function Menu({
  label,
  groups,
  buttonClass = SMALL_BUTTON,
}: {
  label: string;
  groups(): MenuGroups;
  buttonClass?: string;
}): ReactNode {
  return (
    <Popover
      label={label}
      face={<Ellipsis className="size-4" />}
      isIconOnly
      buttonClass={buttonClass}
      panelClass="w-64 p-1! right-0 left-auto!"
    >
      {(close) => (
        <div role="menu" aria-label={label} onKeyDown={moveFocus} className="font-normal text-ink">
          {groups()
            .map((group) => group.filter((item) => item !== false && item !== undefined))
            .flatMap((items, group) =>
              items.map(({ label, run }, index) => (
                <button
                  key={label}
                  type="button"
                  role="menuitem"
                  className={`block w-full truncate rounded-md px-2.5 py-1.5 text-left -outline-offset-2 hover:bg-raised max-sm:py-2.5 ${index === 0 && group > 0 ? "not-first:mt-1 not-first:rounded-t-none not-first:border-t not-first:border-line" : ""}`}
                  onClick={() => {
                    close();
                    run();
                  }}
                >
                  {label}
                </button>
              )),
            )}
        </div>
      )}
    </Popover>
  );
}
