import {existsSync, readFileSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'

import {beforeAll, describe, expect, test} from '@jest/globals'

import {verifyApproval} from '../../src/proposals/approval.js'
import {approve, copyOf, makeRun, rights, sampleRows, startReview} from '../review/fixture.js'
import {startTagsBot, tagsBot, waitFor} from '../support/cli.js'
import {jsonLines, proposalsIn, readJsonFile, ROOT, scratchFile, scratchFolder, writeFiles} from '../support/files.js'

const FORMATS = join(ROOT, 'test/fixtures/formats/1.0')

let run
beforeAll(async () => {
  run = await makeRun()
})

describe('after a review', () => {
  let reviewed, wrongKey
  beforeAll(async () => {
    reviewed = copyOf(run)
    const review = await startReview(reviewed, '--by', 'cataloguer')
    wrongKey = (await review.judge('green', [...rights(58), 'wrong'])).works.at(-1)
    await review.judge('crimson', rights(3))
    await review.decide('red', 'drop', 'Too wide')
    await review.stop()
  })

  test('it keeps what passed, and says what it left out and why', async () => {
    const {tags, stdout, approval, out} = await approve(reviewed, '--by', 'librarian')
    expect(tags).toEqual({'/works/OL301W': ['Red'], '/works/OL302W': ['Red'], '/works/OL303W': ['Red']})
    expect(stdout).toMatch(/colors\/red +100 tags +rejected by cataloguer: Too wide/)
    expect(stdout).toMatch(/colors\/green +70 tags +58 of 59 right: lower bound 92.2%, below 95%/)
    expect(stdout).toMatch(/colors\/blue +1 tag +not reviewed/)
    expect(approval).toMatchObject({
      method: 'review',
      sampled: true,
      approved_by: 'librarian',
      counts: {works: 3, tags: 3, left_out: {rule_not_approved: 169}},
    })
    expect(await verifyApproval(out)).toEqual(approval)
  })

  test('the evidence of a rule that is left out becomes a withheld match', async () => {
    const [{evidence, diagnostics}] = (await approve(reviewed)).proposals
    expect(evidence.matched_subjects).toMatchObject([{rule_id: 'colors/crimson'}])
    expect(diagnostics.withheld).toMatchObject([{rule_id: 'colors/red', reason: expect.stringMatching(/not approved/)}])
  })

  test.each([[['--min-precision', '0.9']], [['--all']], [['--rule', 'colors/green']]])(
    'a tag that was marked wrong stays out with %j',
    async (args) => {
      const {tags, approval} = await approve(reviewed, ...args)
      const green = Object.keys(tags).filter((key) => tags[key].includes('Green'))
      expect(green).toHaveLength(69)
      expect(green).not.toContain(wrongKey)
      expect(approval.counts.left_out.marked_wrong).toBe(1)
    },
  )

  test('--all respects a rejection, and only --rule overrules it, with a warning', async () => {
    const all = await approve(reviewed, '--all')
    expect(all.kept).toEqual(['colors/green', 'colors/crimson', 'colors/blue'])
    expect(all.stderr).toContain('colors/green is approved without sampling, although it has 1 tag marked wrong')
    const named = await approve(reviewed, '--rule', 'colors/red')
    expect(named.kept).toEqual(['colors/red'])
    expect(named.stderr).toContain('although it was rejected by cataloguer')
  })

  test('a tag marked wrong under one rule is not kept by another', async () => {
    const folder = copyOf(run)
    const review = await startReview(folder)
    await review.judge('crimson', ['wrong', 'wrong', 'wrong'])
    await review.decide('red', 'accept')
    const {tags} = await approve(folder)
    expect(Object.keys(tags)).toHaveLength(98)
    expect(Object.keys(tags)).not.toContain('/works/OL301W')
  })
})

describe('without sampling', () => {
  test('--all keeps every tagged work as it was proposed, and approval.json says how', async () => {
    const {proposals, approval} = await approve(run, '--all')
    expect(proposals).toEqual(proposalsIn(run).filter((proposal) => proposal.proposals.colors.length > 0))
    expect(approval).toMatchObject({method: 'all', sampled: false})
  })

  test('--type and --tag narrow it to those tags and their works', async () => {
    const {tags, approval} = await approve(run, '--all', '--type', 'colors', '--tag', 'colors:green')
    expect(Object.values(tags)).toEqual(Array(70).fill(['Green']))
    expect(approval).toMatchObject({types: ['colors'], tags: ['colors:green']})
  })

  test('--json prints the approval', async () => {
    const {stdout, approval, out} = await approve(run, '--rule', 'colors/blue', '--json')
    const {files, ...terms} = approval
    expect(JSON.parse(stdout)).toEqual({out, ...terms, method: 'rule', sampled: false})
  })

  test('a run of readable files gives a folder of readable files', async () => {
    const {out} = await approve(await makeRun('--format', 'json'), '--rule', 'colors/blue')
    expect((await verifyApproval(out)).files.map(({name}) => name)).toEqual(['run.json', 'OL401W.json'])
  })
})

describe('it writes nothing', () => {
  test.each([
    [[], 1, 'no rule has passed review'],
    [['--rule', 'colors/gren'], 2, 'Did you mean "colors/green"?'],
    [['--all', '--type', 'color'], 2, 'Did you mean "colors"?'],
    [['--all', '--tag', 'colors:rad'], 2, 'Did you mean "colors:red"?'],
    [['--all', '--tag', 'red'], 2, 'TYPE:SLUG'],
    [['--min-precision', '95'], 2, 'from 0 to 1'],
    [['--rule', 'colors/red', '--tag', 'colors:blue'], 1, 'no tag is within'],
  ])('with %j', async (args, status, message) => {
    const result = await approve(run, ...args)
    expect(result).toMatchObject({status, stderr: expect.stringContaining(message)})
    expect(existsSync(result.out)).toBe(false)
  })

  test('when Ctrl-C stops it', async () => {
    const path = scratchFile(jsonLines(proposalsIn(run)).repeat(200), 'many.jsonl')
    const out = join(scratchFolder(), 'approved')
    const {child, ended} = startTagsBot(['approve', path, '--all', '--out', out])
    await waitFor(() => existsSync(out))
    child.kill('SIGINT')
    expect(await ended).toMatchObject({status: 1, stderr: expect.stringContaining('Interrupted')})
    expect(existsSync(out)).toBe(false)
  })

  test('over a folder that holds something', async () => {
    const out = scratchFolder({'run.json': 'mine'})
    expect((await tagsBot(['approve', run, '--all', '--out', out])).status).toBe(1)
    expect(readFileSync(join(out, 'run.json'), 'utf8')).toBe('mine')
  })

  test.each([
    ['damaged', (line) => line.slice(0, 50), /proposals-00000.jsonl, line 150/],
    ['invalid', (line) => line.replace('"work_key"', '"key"'), /proposals-00000.jsonl, line 150.*work_key/],
    ['newer', (line) => line.replace('"1.0"', '"2.0"'), /line 150.*schema_version 2.0 is newer/],
  ])('for a %s proposal, and names its line', async (_, spoil, message) => {
    const folder = await makeRun('--format', 'jsonl')
    const path = join(folder, 'proposals-00000.jsonl')
    const lines = readFileSync(path, 'utf8').split('\n')
    writeFileSync(path, lines.with(149, spoil(lines[149])).join('\n'))
    const result = await approve(folder, '--all')
    expect(result).toMatchObject({status: 1, stderr: expect.stringMatching(message)})
    expect(existsSync(result.out)).toBe(false)
    expect(await tagsBot(['review', folder])).toMatchObject({status: 1, stderr: expect.stringMatching(message)})
  })

  test('for an unfinished run, unless that is allowed and recorded', async () => {
    const folder = copyOf(run)
    writeFiles(folder, {'run.json': {...readJsonFile(run, 'run.json'), complete: false}})
    expect(await approve(folder, '--all')).toMatchObject({status: 1, stderr: expect.stringContaining('unfinished')})
    const {approval} = await approve(folder, '--all', '--allow-incomplete')
    expect(approval.incomplete).toEqual([expect.stringContaining('unfinished')])
  })
})

describe('shards', () => {
  let one, two
  beforeAll(async () => {
    ;[one, two] = [await makeRun('--shard', '1/2'), await makeRun('--shard', '2/2')]
  })

  test('have the samples of the whole run, and are approved together in any order', async () => {
    const [first, second] = [copyOf(one), copyOf(two)]
    const [whole, sharded] = [await startReview(copyOf(run)), await startReview(second, first)]
    expect((await sharded.judge('red', rights(59))).works).toEqual((await whole.judge('red', rights(59))).works)
    const {tags, out} = await approve(first, second)
    expect(tags).toEqual((await approve(run, '--rule', 'colors/red')).tags)
    expect(readJsonFile(out, 'run.json').shard).toBeUndefined()
  })

  test('are refused when one is missing or repeated', async () => {
    const missing = await approve(one, '--all')
    expect(missing).toMatchObject({status: 1, stderr: expect.stringContaining('Shard 2/2 is missing')})
    const repeated = await approve(one, two, copyOf(one), '--all')
    expect(repeated).toMatchObject({status: 1, stderr: expect.stringContaining('Shard 1/2 is repeated')})
  })
})

describe('loose files', () => {
  test('a lone record with none of the optional fields is approved', async () => {
    const {tags, kept} = await approve(join(FORMATS, 'lone-proposal.json'), '--all')
    expect(tags).toEqual({'/works/OL82563W': ['Fiction']})
    expect(kept).toEqual(['literary_form/literary_form:Fiction'])
  })

  test('a small rule is reviewed whole, even if a work is there twice', async () => {
    const path = scratchFile(jsonLines([...proposalsIn(run), ...proposalsIn(run)]), 'twice.jsonl')
    const {rule} = await (await startReview(path)).judge('blue', ['right'])
    expect(rule).toMatchObject({stage: 'passed', reason: '1 of 1 right: exact precision 100%'})
  })

  test('are reviewed like a run, until they change', async () => {
    const path = scratchFile(jsonLines(proposalsIn(run)), 'mine.jsonl')
    await (await startReview(path)).judge('blue', ['right'])
    expect((await approve(path)).kept).toEqual(['colors/blue'])
    writeFileSync(path, jsonLines(proposalsIn(run).slice(1)))
    expect(await approve(path)).toMatchObject({status: 1, stderr: expect.stringContaining('other proposals')})
  })
})

describe('format 1.0', () => {
  test('stored verdicts still approve their run', async () => {
    expect((await approve(join(FORMATS, 'reviewed'))).tags).toEqual({'/works/OL1W': ['Red'], '/works/OL2W': ['Green']})
  })

  test('the draw stays the same, as stored verdicts would not count on other samples', async () => {
    const unversioned = copyOf(run)
    const manifest = readJsonFile(run, 'run.json')
    for (const rule of manifest.packs[0].rules) delete rule.version
    writeFiles(unversioned, {'run.json': {...manifest, schema_version: '1.0'}})
    const rows = await sampleRows(unversioned, {size: 3})
    expect(rows.slice(0, 6).map(({work_key}) => work_key)).toEqual([
      '/works/OL74W',
      '/works/OL28W',
      '/works/OL20W',
      '/works/OL251W',
      '/works/OL262W',
      '/works/OL250W',
    ])
  })

  test('a stored approval still holds', async () => {
    const {rules} = await verifyApproval(join(FORMATS, 'reviewed-and-approved'))
    expect(rules.map(({status}) => status)).toEqual(['accepted', 'passed'])
  })
})
