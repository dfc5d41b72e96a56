import {UsageError} from '../errors.js'

export const DEFAULT_BASE_URL = 'https://openlibrary.org'

/** The server's URL without a slash at the end. */
export function parseBaseUrl(text: string = DEFAULT_BASE_URL): string {
  const url = URL.canParse(text) ? new URL(text) : undefined
  if (url && (url.username || url.password)) {
    throw new UsageError('The base URL holds a user name or a password, which would end up in logs. Take them out.')
  }
  if (!url || !['http:', 'https:'].includes(url.protocol) || url.search || url.hash) {
    throw new UsageError(`"${text}" is not a server's URL. Give one such as http://127.0.0.1:8080`)
  }
  return url.href.replace(/\/+$/, '')
}
