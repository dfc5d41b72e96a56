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

export function isLoopback(baseUrl: string): boolean {
  return /^(localhost|\[::1\]|127(\.\d+){3})$/.test(new URL(baseUrl).hostname)
}

export interface ServerChoice {
  flag?: string
  /** From the environment, or else the config file. */
  setting?: string
}

/** A read may fall back on the public site. A write goes there only when the command line itself says so. */
export function chooseServer({flag, setting}: ServerChoice, isWrite: boolean): string {
  const baseUrl = parseBaseUrl(flag ?? (setting || undefined))
  if (isWrite && flag === undefined && /(^|\.)openlibrary\.org\.?$/.test(new URL(baseUrl).hostname)) {
    throw new UsageError(
      [
        '--write needs --base-url on the command line, so that nobody edits the public catalogue by accident.',
        'To try it on the embedded sandbox: tags-bot stage DIR',
        `To edit Open Library itself: --base-url ${DEFAULT_BASE_URL}`,
      ].join('\n'),
    )
  }
  return baseUrl
}
