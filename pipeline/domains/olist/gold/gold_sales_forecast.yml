forecast: { date: order_date, value: sales, by: product_category, months: 40 }
