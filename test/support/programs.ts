import {spawn} from 'node:child_process'

/** Runs a program to its end, and gives its standard output. It throws, with all the output, if the program fails. */
export function mustRun(program: string, args: string[], options = {}): Promise<string> {
  const child = spawn(program, args, {stdio: ['ignore', 'pipe', 'pipe'], ...options})
  let [stdout, stderr] = ['', '']
  child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text))
  child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text))
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (status) => {
      if (status === 0) resolve(stdout)
      else reject(new Error(`${program} ${args.join(' ')} ended with ${status}:\n${stdout}${stderr}`))
    })
  })
}

/** Commits all that is in the folder, to a new repository if it has none. */
export async function commitAll(folder: string) {
  const git = (...args: string[]) => mustRun('git', args, {cwd: folder})
  await git('init', '--quiet')
  await git('add', '--all')
  await git(
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.org',
    'commit',
    '--quiet',
    '--no-gpg-sign',
    '-m',
    'Test',
  )
  return `git+file://${folder}`
}
