import {spawn} from 'node:child_process'
import {once} from 'node:events'
import {createServer} from 'node:net'
import {join} from 'node:path'

import {isolatedEnv, waitFor} from './cli.js'
import {ROOT, scratchFolder} from './files.js'
import {mustRun} from './programs.js'

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const {port} = server.address()
  await once(server.close(), 'close')
  return port
}

/** An empty npm registry on loopback. It has no uplink, so it asks no other server. */
export async function startRegistry() {
  const address = `127.0.0.1:${await freePort()}`
  const url = `http://${address}/`
  const folder = scratchFolder({
    'config.json': {
      storage: './storage',
      auth: {htpasswd: {file: './htpasswd'}},
      packages: {'**': {access: '$all', publish: '$all'}},
      web: {enable: false},
      log: {type: 'stdout', level: 'fatal'},
    },
    '.npmrc': `registry=${url}\n//${address}/:_authToken=any\n`,
  })
  const args = [join(ROOT, 'node_modules/verdaccio/bin/verdaccio'), '--config', 'config.json', '--listen', address]
  const server = spawn(process.execPath, args, {cwd: folder, stdio: 'ignore'})
  await waitFor(() =>
    fetch(`${url}-/ping`).then(
      ({ok}) => ok,
      () => false,
    ),
  )

  const env = isolatedEnv({home: folder})
  return {
    url,
    publish: (cwd: string) => mustRun('npm', ['publish', `--registry=${url}`, '--ignore-scripts'], {cwd, env}),
    close: () => server.kill() && once(server, 'close'),
  }
}
