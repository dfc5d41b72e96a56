/**
 * `text.charCodeAt(at)`, for loops over millions of subjects. Those come as so many of V8's kinds of string that the
 * plain call looks the method up anew for every character.
 */
export function codeAt(text: string, at: number): number {
  return String.prototype.charCodeAt.call(text, at)
}
