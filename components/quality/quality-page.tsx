import type { ReactNode } from "react";
import { reportUrl } from "../../lib/browser/site";
import type { Quality } from "../../lib/model/quality";
import { sentenceCase } from "../../lib/text";
import { Skeleton } from "../state/busy";
import { useReport } from "../state/report-context";
import { useDownload } from "../state/use-download";
import { Failure } from "../ui/messages";
import { CheckList } from "./check-list";
import { PlainTable, Section } from "./parts";
import { SourceFlow } from "./source-flow";

export default function QualityPage(): ReactNode {
  const { manifest, format } = useReport();
  const { value: quality, error, retry } = useDownload<Quality>(reportUrl(manifest.domain) + manifest.quality);
  if (error) return <Failure title="The quality report could not be loaded." detail={error} retry={retry} />;
  if (!quality) return <Skeleton className="mt-5 h-96" />;
  const { sources, checks, flows, lineage } = quality;
  const count = (rows: number): string => format.exact(rows, "integer");
  const reasons = sources.flatMap(({ name, reasons }) =>
    reasons.map(({ reason, rows }) => [sentenceCase(name), sentenceCase(reason), count(rows)]),
  );
  const files = sources.flatMap(({ files }) =>
    files.map(({ file, loadedAt, rows }) => [file, format.moment(loadedAt), count(rows)]),
  );
  const unlisted = sources.reduce((total, { loads }) => total + loads, 0) - files.length;
  return (
    <>
      <h2 className="mt-5 text-xl font-semibold tracking-tight">Data quality</h2>
      <p className="mb-4 text-muted">
        Build {manifest.build}, made {format.moment(manifest.builtAt)}, as of {format.member(quality.asOf, "day")}.
        Filters do not apply here.
      </p>
      <div className="grid items-start gap-4 lg:grid-cols-2">
        <Section
          title="From source to report"
          note="Every loaded row is kept, superseded by a newer version, a duplicate of another, or quarantined."
          className="lg:col-span-2"
        >
          {sources
            .toSorted((a, b) => b.loaded.rows - a.loaded.rows)
            .map((source) => (
              <SourceFlow key={source.name} source={source} flows={flows} />
            ))}
        </Section>
        <Section
          title="Checks"
          note="A build whose check fails is never published. A warning leaves the rows in the figures."
        >
          <CheckList checks={checks} />
        </Section>
        <div className="grid min-w-0 gap-4">
          <Section title="Quarantine" note="Rows that could not be trusted. They are in no figure.">
            {reasons.length > 0 ? (
              <PlainTable header={["Source", "Reason", "Rows"]} rows={reasons} firstNumber={2} />
            ) : (
              <p>No row is quarantined.</p>
            )}
          </Section>
          <Section
            title="Files"
            note={
              unlisted > 0
                ? `The latest loads; ${count(unlisted)} earlier ones also count.`
                : "Every load that this build is made from."
            }
          >
            <PlainTable header={["File", "Loaded", "Rows"]} rows={files} firstNumber={2} />
          </Section>
          <Section title="Lineage" note="What each table is made from.">
            <PlainTable
              header={["Table", "Made from", "Rows"]}
              rows={lineage.map(({ table, from, rows }) => [table, from.join(", "), count(rows)])}
              firstNumber={2}
            />
          </Section>
        </div>
      </div>
    </>
  );
}
