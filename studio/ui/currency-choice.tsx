import type { ReactNode } from "react";
import type { Report } from "../../lib/model/report";
import { useStudio } from "../studio-context";
import { Choice, type Choices, Labelled } from "./inputs";

export function CurrencyChoice({ report }: { report: Report }): ReactNode {
  const { edit } = useStudio();
  const names = new Intl.DisplayNames("en", { type: "currency" });
  const all = Intl.supportedValuesOf("currency").map((code): Choices[number] => [
    code,
    `${code}: ${names.of(code)}`,
  ]);
  const common = all.filter(([code]) => ["EUR", "GBP", "USD"].includes(code));
  const choices: Choices = [["", "None"], ...common, ...all.filter((one) => !common.includes(one))];
  return (
    <Labelled label="Currency">
      <Choice
        value={report.currency}
        choices={choices}
        onChange={(currency) => edit({ op: "setLook", look: { currency } })}
      />
    </Labelled>
  );
}
