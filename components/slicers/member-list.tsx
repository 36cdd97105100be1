import { useVirtualizer } from "@tanstack/react-virtual";
import { Check, Minus } from "lucide-react";
import { type KeyboardEvent, type ReactNode, useId, useMemo, useRef, useState } from "react";
import { labelOf } from "../../lib/model/report";
import { filterOn, toggle } from "../../lib/selection";
import { fold } from "../../lib/text";
import { useReport } from "../state/report-context";

const ROW_HEIGHT = 36;

/** A searchable multi-select. Focus stays in the search box; the arrow keys move and Enter chooses. */
export function MemberList({ dimension }: { dimension: string }): ReactNode {
  const { manifest, report, format, view, select } = useReport();
  const [search, setSearch] = useState("");
  const [active, setActive] = useState(0);
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const label = labelOf(report, dimension);
  const { include, exclude } = filterOn(view.selection, dimension);
  const members = useMemo(() => {
    const wanted = fold(search.trim());
    const all = (manifest.members[dimension] ?? []).map((member) => ({
      ...member,
      text: format.member(member.value, dimension),
    }));
    return all.filter(
      ({ text, aliases }) =>
        fold(text).includes(wanted) || (wanted.length > 3 && aliases?.some((alias) => alias.startsWith(wanted))),
    );
  }, [manifest, dimension, format, search]);
  const rows = useVirtualizer({
    count: members.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 100,
  });

  function choose(index: number): void {
    const member = members[index];
    if (!member) return;
    setActive(index);
    select(toggle(view.selection, dimension, member.value, exclude.includes(member.value) ? "exclude" : "include"));
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: 8, PageUp: -8 }[event.key];
    if (step) {
      const next = Math.max(0, Math.min(members.length - 1, active + step));
      setActive(next);
      rows.scrollToIndex(next);
    } else if (event.key === "Enter" || (event.key === " " && search === "")) choose(active);
    else return;
    event.preventDefault();
  }

  return (
    <>
      <input
        role="combobox"
        aria-label={`Search ${label}`}
        aria-expanded="true"
        aria-controls={id}
        aria-activedescendant={members[active] && `${id}-${active}`}
        placeholder="Search"
        className="control mb-1.5 w-full max-sm:text-base"
        value={search}
        onKeyDown={onKeyDown}
        onChange={(event) => {
          setSearch(event.target.value);
          setActive(0);
        }}
      />
      {members.length === 0 && <p className="p-2 text-muted">Nothing matches.</p>}
      <div
        ref={scroller}
        id={id}
        role="listbox"
        aria-label={label}
        aria-multiselectable="true"
        tabIndex={-1}
        className="max-h-72 overflow-y-auto"
      >
        <div className="relative" style={{ height: rows.getTotalSize() }}>
          {rows.getVirtualItems().map(({ index, start }) => {
            const { value, text } = members[index] as (typeof members)[number];
            const Mark = include.includes(value) ? Check : exclude.includes(value) ? Minus : undefined;
            return (
              <div
                key={index}
                id={`${id}-${index}`}
                role="option"
                tabIndex={-1}
                aria-selected={include.includes(value)}
                aria-posinset={index + 1}
                aria-setsize={members.length}
                className={`absolute inset-x-0 flex cursor-pointer items-center gap-2 rounded-md px-2 hover:bg-raised ${index === active ? "bg-raised" : ""}`}
                style={{ top: start, height: ROW_HEIGHT }}
                onMouseDown={(event) => event.preventDefault()}
                onClick={() => choose(index)}
                onKeyDown={onKeyDown}
              >
                <span
                  className={`grid size-4 shrink-0 place-items-center rounded border ${Mark ? "border-accent bg-accent text-surface" : "border-muted"}`}
                >
                  {Mark && <Mark className="size-3" strokeWidth={3} />}
                </span>
                <span className="truncate">{text}</span>
              </div>
            );
          })}
        </div>
      </div>
    </>
  );
}
