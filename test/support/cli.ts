import {spawn} from 'node:child_process'
import {join} from 'node:path'

import {ROOT, scratchFolder} from './files.js'

export interface Options {
  cwd?: string
  env?: Record<string, string | undefined>
  stdin?: string | Buffer
  /** Stands in for the user's home, where installed packs are kept. The default is an empty one for each call. */
  home?: string
}

/** Nothing listens on this port, so a test that forgets --base-url fails and reaches no real server. */
const NO_SERVER = 'http://127.0.0.1:9'

export function isolatedEnv({env, home = scratchFolder()}: Options = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(OL_|TAGS_BOT_|XDG_|GITHUB_|npm_|NODE_ENV$)/i.test(name),
  )
  const servers = {TAGS_BOT_BASE_URL: NO_SERVER, npm_config_registry: NO_SERVER}
  return {...Object.fromEntries(inherited), HOME: home, NO_COLOR: '1', TAGS_BOT_REVIEW_SALT: 'test', ...servers, ...env}
}

/** Starts the built command. */
export function startTagsBot(args: string[], options: Options = {}) {
  const child = spawn(process.execPath, [join(ROOT, 'bin/run.js'), ...args], {
    cwd: options.cwd ?? scratchFolder(),
    env: isolatedEnv(options),
  })
  const output = {stdout: '', stderr: ''}
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text))
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text))
  // A command may refuse its input before it has read all of it.
  child.stdin.on('error', () => {}).end(options.stdin)
  const ended = new Promise<{status: number | null; stdout: string; stderr: string}>((resolve) =>
    child.on('close', (status) => resolve({status, ...output})),
  )
  return {child, output, ended}
}

/** Runs the built command to its end. */
export function tagsBot(args: string[], options: Options = {}) {
  return startTagsBot(args, options).ended
}

export async function waitFor(isReady: () => unknown, seconds = 60) {
  for (const deadline = Date.now() + seconds * 1000; !(await isReady());) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${isReady}`)
    await new Promise((resolve) => setTimeout(resolve, 20))
  }
}
