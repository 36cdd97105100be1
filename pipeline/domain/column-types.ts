/** Whether a source's column of this type holds dates, with or without a time. */
export function isDateType(type: string): boolean {
  return type === "date" || type === "timestamp";
}

export function isNumericType(type: string): boolean {
  return type === "money" || type === "number" || type === "integer";
}
