import {expect, test} from '@jest/globals'

import {work} from '../support/works.js'
import {FIREWALL} from './proxy.js'
import {content, FANTASY, GOTHIC, HORROR, key, mergeInto, ROMANCE, setScene} from './scene.js'

const WORKS = 2000
const SEED = Number(process.env.FAULT_SEED ?? 1)
const TAGS = {
  'Horror tales': ['genres', HORROR, 'genres:horror'],
  'Fantasy fiction': ['genres', FANTASY, 'genres:fantasy'],
  'Gothic fiction': ['subgenres', GOTHIC, 'subgenres:gothic'],
}

function randomFrom(seed: number) {
  return (below: number) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0
    return Math.floor((seed / 2 ** 32) * below)
  }
}

test('through every kind of fault, each tag lands once or is reported, no edit is lost, and all of it rolls back', async () => {
  const random = randomFrom(SEED)
  const subjects = Object.keys(TAGS)
  const records = Array.from({length: WORKS}, (_, at) =>
    work(at + 1, [...new Set([subjects[random(3)], subjects[random(3)]]), 'Bats'], {
      ...(random(5) === 0 && {genres: [random(2) ? ROMANCE : HORROR]}),
      ...(random(9) === 0 && {authors: [{type: {key: '/type/author_role'}, author: '/authors/OL1A'}]}),
    }),
  )
  const scene = await setScene(records)
  /** Each record with other people's edits, and without the bot's. */
  const expected = new Map(records.map((one) => [one.key, content(scene.store.get(one.key))]))
  const refused = new Set([0, 1, 2].map(() => key(1 + random(WORKS))))

  let edits = 0
  function editOneOf(sent, makeChange) {
    const {key: target} = sent[random(sent.length)]
    // What becomes of an edit to a work that the bot has just un-merged has a test of its own.
    if (expected.get(target).type.key !== '/type/work') return
    const change = makeChange(++edits)
    scene.store.edit(target, change)
    expected.set(target, {key: target, ...change(expected.get(target))})
  }
  const merge = () => mergeInto(WORKS + 1)
  const annotate = (count) => (record) => ({
    ...record,
    [`note_${count}`]: 'Checked',
    subjects: [...record.subjects, `Added ${count}`],
  })

  let running
  const kill = () => (running.child.kill('SIGKILL'), 'drop')
  const faults = {
    throttle: () => ({status: 429, body: '{"status": 429}'}),
    failBefore: () => ({status: 503, body: '<html>Unavailable</html>'}),
    failAfter: async ({forward}) => (await forward(), {status: 502, body: '<html>Bad Gateway</html>'}),
    dropReply: async ({forward, records}) => (editOneOf(records, annotate), await forward(), 'drop'),
    edit: ({records}) => editOneOf(records, annotate),
    merge: ({records}) => editOneOf(records, merge),
    async editAround({forward, records}) {
      editOneOf(records.slice(0, 1), annotate)
      const reply = await forward()
      editOneOf(records.slice(0, 1), annotate)
      return reply
    },
    killBefore: kill,
    killAfter: async ({forward, records}) => (
      editOneOf(records, annotate),
      editOneOf(records, merge),
      await forward(),
      kill()
    ),
  }

  /** Deals every fault in a seeded order, and repeats the command after each kill. */
  async function survive(command: string) {
    const names = [...Object.keys(faults), ...Object.keys(faults).filter((name) => !name.startsWith('kill'))]
    let reads = 0
    scene.proxy.fault = (exchange) => {
      if (!exchange.records) return ++reads % 37 === 0 ? {status: reads % 2 ? 429 : 500} : undefined
      if (exchange.records.some((one) => refused.has(one.key))) return FIREWALL
      if (names.length === 0 || exchange.records.length === 0 || random(4) === 0) return undefined
      return faults[names.splice(random(names.length), 1)[0]](exchange)
    }
    const statuses = []
    do {
      running = scene.start(command, ['--write', ...(command === 'apply' ? ['--batch-size', '50'] : [])])
      const {status, stderr} = await running.ended
      // Five faults in a row use up a save's tries. Stopping is then right.
      if (status === 1) expect(stderr).toMatch(/Trying again in 4s[^]*Stopped at a checkpoint/)
      statuses.push(status)
    } while (statuses.length < 10 && [null, 1].includes(statuses.at(-1)))
    expect(names).toEqual([])
    scene.proxy.fault = undefined
    return statuses.filter((status) => status !== 1)
  }

  async function savesOfRerun(command: string) {
    scene.proxy.requests.length = 0
    expect((await scene.cli(command, ['--write'])).status).toBe(0)
    return scene.proxy.saves().flatMap(({records}) => records.map((one) => one.key))
  }

  function checkApplied() {
    const isReport = ({outcome, action}) => ['skipped', 'refused'].includes(outcome) || action === 'restore'
    const reports = scene.journal().filter(isReport)
    for (const record of records) {
      const [stored, wanted] = [content(scene.store.get(record.key)), {...expected.get(record.key)}]
      for (const [type, tag, id] of record.subjects.flatMap((subject) => (TAGS[subject] ? [TAGS[subject]] : []))) {
        if (wanted.type.key !== '/type/work' || refused.has(record.key)) {
          const own = reports.filter(({work}) => work === record.key)
          expect(
            own.some(({tags, outcome}) => tags.some((one) => one.tag === id && (one.skip || outcome === 'refused'))),
          ).toBe(true)
        } else if (!wanted[type]?.some((one) => one.key === tag.key)) wanted[type] = [...(wanted[type] ?? []), tag]
      }
      expect(inOrder(stored)).toEqual(inOrder(wanted))
    }
  }
  /** Two edits around one save can come back in either order. */
  const inOrder = (record) => ({...record, subjects: record.subjects?.toSorted()})

  expect(await survive('apply')).toEqual([null, null, 3])
  checkApplied()
  const retried = [...refused]
  refused.clear()
  expect(retried).toEqual(expect.arrayContaining(await savesOfRerun('apply')))
  checkApplied()
  expect(await savesOfRerun('apply')).toEqual([])

  expect(await survive('rollback')).toEqual([null, null, 0])
  expect(records.map((one) => inOrder(content(scene.store.get(one.key))))).toEqual([...expected.values()].map(inOrder))
  expect(await savesOfRerun('rollback')).toEqual([])
}, 300_000)
