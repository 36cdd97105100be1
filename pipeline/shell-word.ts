/**
 * An argument as a user can paste it. Only double quotes work in every shell, the Windows command
 * prompt included.
 */
export function shellWord(argument: string): string {
  if (/^[\w=./\\:-]+$/.test(argument)) return argument;
  const isExpanded = /["$`]|!(?!=)/.test(argument);
  return isExpanded ? `'${argument.replaceAll("'", "'\\''")}'` : `"${argument}"`;
}
