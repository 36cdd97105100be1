import { expect } from "@playwright/test";
import { cardFiles } from "../test/support/cards";
import { built, builtSmall, csv } from "../test/support/project";
import { FORECASTING, monthlySales, SHOP_DATA, shopDomain } from "../test/support/shop";
import {
  cards,
  follow,
  marks,
  open,
  searchOf,
  select,
  served,
  test,
  visual,
} from "./support/report";

// Order 1 has three items in two categories, two payments and two reviews: a plain join would give
// twelve rows.
const OLIST = {
  "orders.csv":
    "order_id,customer_id,order_status,order_purchase_timestamp\no1,c1,delivered,2024-01-05\no2,c2,delivered,2024-02-05\no3,c2,canceled,2024-02-06\n",
  "order_items.csv":
    "order_id,order_item_id,product_id,seller_id,price,freight_value\no1,1,p1,s,10,1\no1,2,p1,s,10,1\no1,3,p2,s,5,1\no2,1,p1,s,20,2\no3,1,p1,s,99,9\n",
  "customers.csv": "customer_id,customer_unique_id,customer_state\nc1,u1,SP\nc2,u1,BA\n",
  "products.csv": "product_id,product_category_name\np1,casa\np2,livros\n",
  "sellers.csv": "seller_id,seller_state\ns,SP\n",
  "order_payments.csv":
    "order_id,payment_sequential,payment_type,payment_value\no1,1,boleto,20\no1,2,voucher,8\no2,1,boleto,22\no3,1,boleto,108\n",
  "order_reviews.csv": "review_id,order_id,review_score\nr1,o1,5\nr2,o1,4\nr1,o2,1\n",
  "product_category_name_translation.csv":
    "product_category_name,product_category_name_english\ncasa,home\n",
};

test("slicing by category multiplies no order, payment or review", async ({ page }) => {
  const site = await served(await built("olist", OLIST));
  await open(page, `${site.url}olist/`);
  const both = { orders: 2, payments: 50, reviews: 3, review_score: 2.75 };
  expect(await cards(page)).toEqual({ sales: 45, ...both });
  await follow(page, "category=home&category=livros");
  expect(await cards(page)).toEqual({ sales: 45, ...both });
  await follow(page, "category=home");
  expect(await cards(page)).toEqual({ sales: 40, ...both });
  await follow(page, "category=livros");
  expect(await cards(page)).toEqual({
    sales: 5,
    orders: 1,
    payments: 28,
    reviews: 2,
    review_score: 4.5,
  });
  await expect(page.getByRole("heading", { name: "Sales of livros by month" })).toBeVisible();

  await follow(page, "");
  await expect(visual(page, "map")).toContainText(
    "Top payment type: boleto in Bahia, São Paulo; voucher in São Paulo",
  );
  await page.locator('path[data-place="SP"]').click();
  await page.getByRole("link", { name: "Winning products" }).click();
  await expect.poll(() => searchOf(page)).toBe("state=SP");
  expect(await marks(page, "payments")).toEqual({ BA: [1], SP: [1, 1] });
  await expect(visual(page, "top")).toContainText("Not filtered by state");
  await expect(visual(page, "forecast")).toContainText("too few complete months");
  await site.close();
});

test("the forecast follows the selection and the method", async ({ page }) => {
  const sales = csv(monthlySales({ Rising: (n) => 100 + 10 * n, Flat: () => 7, Idle: () => 0 }));
  const site = await served(
    await built(shopDomain(FORECASTING), { ...SHOP_DATA, "sales.csv": sales }),
  );
  await open(page, `${site.url}shop/?forecast.method=linear`);
  const figureOf = async (month) => (await marks(page, "forecast"))[month][0];
  expect([await figureOf("2024-12"), await figureOf("2025-01")]).toEqual([337, 347]);
  await follow(page, "product=Rising");
  await select(page, "Method", "Last month");
  expect(await figureOf("2025-04")).toBe(330);
  await expect(visual(page, "forecast")).toContainText(/Outlook for Rising.*off by 6\.6%/);
  await follow(page, "product=Idle");
  await expect(visual(page, "forecast")).toContainText("every complete month is zero");
  await site.close();
});

test("a balance is its last value, and a row leads to its account", async ({ page }) => {
  const site = await served(await builtSmall("berka"));
  await open(page, `${site.url}berka/?year=1996`);
  const [[december]] = await site.sql(
    "SELECT sum(eom_balance) FROM account_monthly_profile WHERE year_month = '1996-12'",
  );
  expect((await cards(page)).balance).toBe(Number(december));
  const link = visual(page, "accounts").getByRole("link").first();
  const account = await link.textContent();
  await link.click();
  await expect(page.getByRole("heading", { name: `Balance of account ${account}` })).toBeVisible();
  const [[credits]] = await site.sql(
    `SELECT sum(amount) FROM silver.trans WHERE account_id = '${account}' AND type = 'credit' AND year(date) = 1996`,
  );
  expect((await cards(page)).credits).toBe(Number(credits));
  await site.close();
});

test("the threshold trades fraud caught against false alarms, and a missing model is explained", async ({
  page,
}) => {
  const site = await served(await built("cards", cardFiles()));
  await open(page, `${site.url}cards/fraud/`);
  expect(await cards(page)).toEqual({
    frauds: 180,
    labelled: 1980,
    fraud_rate: 180 / 1980,
    transactions: 2000,
  });
  expect(await marks(page, "model")).toMatchObject({
    "Frauds caught": [40, 72],
    "False alarms": [0, 0],
    "ROC AUC": [1, 1],
  });
  await expect(visual(page, "highest")).toContainText("Merchant state: Italy");
  await page.getByRole("slider").press("Home");
  await expect.poll(() => searchOf(page)).toBe("model.threshold=0");
  expect(await marks(page, "model")).toMatchObject({
    "Frauds caught": [40, 72],
    "False alarms": [360, 720],
  });

  await page.getByRole("link", { name: "Spending" }).click();
  expect(Object.keys(await marks(page, "cities")).sort()).toEqual(["Austin", "Rome"]);
  site.write({ "train_fraud_labels.json": null });
  await site.build({ fullRefresh: true });
  await open(page, `${site.url}cards/fraud/`);
  await expect(visual(page, "model")).toContainText("There is no model. No row has a label");
  await site.close();
});
