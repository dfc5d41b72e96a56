import {gzipSync} from 'node:zlib'

import {expect, test} from '@jest/globals'

import {startTagsBot, tagsBot, waitFor} from '../support/cli.js'
import {jsonLines, scratchFile} from '../support/files.js'
import {call} from './client.js'

function dumpRow(type: string, key: string, revision: number, fields: object) {
  return `${[type, key, revision, '2020-01-02T03:04:05.678901', JSON.stringify(fields)].join('\t')}\n`
}

test('serves a dump, a works file and the installed tags until Ctrl-C', async () => {
  const rows = [
    dumpRow('/type/work', '/works/OL1W', 5, {title: 'One'}),
    'half a row\n',
    dumpRow('/type/redirect', '/works/OL2W', 2, {location: '/works/OL1W'}),
  ]
  const dump = scratchFile(gzipSync(rows.join('')), 'dump.txt.gz')
  const works = scratchFile(jsonLines([{key: '/works/OL3W', subjects: ['Art']}]))
  const args = ['sandbox', '--seed', dump, '--seed', works, '--port', '0', '--declare', 'moods']
  const {child, output, ended} = startTagsBot(args)
  try {
    await waitFor(() => output.stdout.endsWith('\n') || child.exitCode !== null)
    expect(output.stdout).toMatch(/^http:\/\/127\.0\.0\.1:\d+\n$/)
    const get = async (path) => (await call(output.stdout.trim(), path)).body
    expect(await get('/works/OL1W.json')).toMatchObject({title: 'One', revision: 5, latest_revision: 5})
    expect(await get('/works/OL2W.json')).toMatchObject({type: {key: '/type/redirect'}, location: '/works/OL1W'})
    expect(await get('/works/OL3W.json')).toMatchObject({subjects: ['Art'], revision: 1})
    expect(await get('/query.json?type=/type/tag&tag_type=genres&slugs=fantasy&name=')).toMatchObject([
      {name: 'Fantasy'},
    ])
    expect((await get('/type/work.json')).properties.at(-1).name).toBe('moods')
  } finally {
    child.kill('SIGINT')
  }
  const {status, stderr} = await ended
  expect(status).toBe(0)
  expect(stderr).toContain('dump.txt.gz, line 2, is left out')
  expect(stderr).toContain('holds 2 works')
})

test('refuses a seed without a record', async () => {
  const {status, stdout, stderr} = await tagsBot(['sandbox', '--seed', scratchFile('title,subject\nOne,Art\n')])
  expect([status, stdout]).toEqual([1, ''])
  expect(stderr).toContain('it holds no record. Name a dump or a works file.')
})
