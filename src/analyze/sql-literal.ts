/** For our own names and paths, where SQL takes no parameter. Subjects and titles never become part of a statement. */
export function literal(text: string): string {
  return `'${text.replaceAll("'", "''")}'`
}
