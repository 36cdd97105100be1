import { expect, test } from "vitest";
import { upToGold } from "../support/first-report";
import { built, temporaryFolder, writeFiles } from "../support/project";

const TOTALS =
  "SELECT count(*), sum(deposit_amount), sum(withdrawal_amount) FROM gold.fact_transaction";
const BALANCE = "SELECT arg_max(balance, month_end) FROM gold.fact_balance";
const CHECK = "Rows agree with the statement's balances";

const read = (files) => upToGold("bank", writeFiles(temporaryFolder(), files), TOTALS, BALANCE);

const ofx = (id, day, amount, name) =>
  `<STMTTRN><TRNTYPE>OTHER<DTPOSTED>202401${day}120000[-5:EST]<TRNAMT>${amount}<FITID>${id}<NAME>${name}</STMTTRN>`;
const OFX = `OFXHEADER:100\nDATA:OFXSGML\nVERSION:102\n\n<OFX><BANKMSGSRSV1><STMTTRNRS><STMTRS><CURDEF>USD
<BANKACCTFROM><BANKID>1<ACCTID>0042<ACCTTYPE>CHECKING</BANKACCTFROM><BANKTRANLIST><DTSTART>20240101<DTEND>20240131
${ofx(1, 15, "1500.00", "Salary")}${ofx(2, 20, "-700.00", "Rent")}${ofx(3, 20, "-45.50", "B&amp;Q")}
</BANKTRANLIST><LEDGERBAL><BALAMT>854.50<DTASOF>20240131</LEDGERBAL></STMTRS></STMTTRNRS></BANKMSGSRSV1></OFX>`;

const camtAmount = (amount) =>
  `<Amt Ccy="EUR">${Math.abs(amount)}</Amt><CdtDbtInd>${amount < 0 ? "DBIT" : "CRDT"}</CdtDbtInd>`;
const camtBalance = (code, amount) =>
  `<Bal><Tp><CdOrPrtry><Cd>${code}</Cd></CdOrPrtry></Tp>${camtAmount(amount)}</Bal>`;
const camtEntry = (day, amount, status = "BOOK") =>
  `<Ntry>${camtAmount(amount)}<Sts>${status}</Sts><BookgDt><Dt>2024-01-${day}</Dt></BookgDt></Ntry>`;
const CAMT = `<?xml version="1.0"?><Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.02"><BkToCstmrStmt><Stmt>
<Acct><Id><IBAN>DE02120300000000202051</IBAN></Id></Acct>${camtBalance("OPBD", 100)}${camtBalance("CLBD", 854.5)}
${camtEntry(15, 1500)}${camtEntry(20, -700)}${camtEntry(20, -45.5)}${camtEntry(31, -9, "PDNG")}</Stmt></BkToCstmrStmt></Document>`;

const MT940 = `:20:STMT\n:25:12030000/202051\n:28C:1/1\n:60F:C240101EUR100,00
:61:2401150115C1500,00NTRFNONREF\n:86:Salary\n:61:2401200120D700,00NTRFNONREF\n:86:Rent
:61:2401200120D45,5NDDTNONREF\n:86:Power\n:62F:C240131EUR854,50\n-`;

const NEWEST_FIRST = `Posting Date,Description,Amount,Balance
01/20/2024,Power,-45.50,854.50
01/20/2024,Rent,-700.00,900.00
01/15/2024,Salary,"1,500.00","1,600.00"
`;

const WITH_PREAMBLE = `Kontonummer:;DE02120300000000202051
Zeitraum:;01.01.2024 - 31.01.2024

Buchungstag;Verwendungszweck;Betrag (EUR);Soll/Haben;Saldo
01.01.2024;Anfangssaldo;;;100,00
15.01.2024;Gehalt;1.500,00;H;1.600,00
20.01.2024;Miete;700,00;S;900,00
20.01.2024;Strom;45,50;S;854,50
31.01.2024;Abschluss;0,00;H;854,50
31.01.2024;Endsaldo;;;854,50

Alle Angaben ohne Gewähr
`;

const NEGATIVE_DEBITS = `Date,Details,Money out,Money in,Balance
15 Jan 2024,Salary,,1500.00,1600.00
20 Jan 2024,Rent,-700.00,,900.00
20 Jan 2024,Power,-45.50,,854.50
`;

test.for([
  ["download.qfx", OFX],
  ["2024-01.xml", CAMT],
  ["export.sta", MT940],
  ["export.txt", MT940],
  ["Checking1234_Activity.csv", NEWEST_FIRST],
  ["Umsaetze.csv", WITH_PREAMBLE],
  ["statement.csv", NEGATIVE_DEBITS],
])("%s gives its rows and its closing balance", async ([name, text]) => {
  const { results, warnings } = await read({ [name]: text });
  expect(results).toEqual([[["3", "1500.00", "745.50"]], [["854.50"]]]);
  expect(warnings).toEqual([]);
});

test.for([
  [
    "2024-01.xml",
    CAMT.replace(camtEntry(20, -700), ""),
    /from 100.00 to 1554.50, but it closes at 854.50/,
  ],
  [
    "export.sta",
    MT940.replace("D700,00", "D70,00"),
    /from 100.00 to 1484.50, but it closes at 854.50/,
  ],
  ["statement.csv", NEWEST_FIRST.replace(/.*Rent.*\n/, ""), /row 2 is -700.00 off/],
])("a row that %s lacks or misstates is told by its balances", async ([name, text, told]) => {
  expect((await read({ [name]: text })).warnings).toEqual([expect.stringMatching(told)]);
});

test("the quality page has the result of the balance check, and the site the statement's currency", async () => {
  const { quality, manifest } = await built("bank", {
    "statement.csv": NEWEST_FIRST.replaceAll("-", "-$"),
  });
  expect(quality().checks).toContainEqual(
    expect.objectContaining({ name: CHECK, status: "passed", detail: "2 balances compared" }),
  );
  expect(manifest().report.currency).toBe("USD");
});

test("amounts that nothing gives a direction stop the build", async () => {
  const text = "Date,Description,Amount\n2024-01-15,Salary,1500.00\n2024-01-20,Rent,700.00\n";
  await expect(read({ "statement.csv": text })).rejects.toThrow(
    /statement.csv: no amount .* is negative.*2200.00/,
  );
});
