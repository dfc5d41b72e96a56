/* global document */
import {call} from './api.js'
import {Desk} from './desk.js'
import {byId, fill} from './dom.js'
import {filterRules, isListed, listRules} from './rule-list.js'
import {isDecided, tags} from './wording.js'

const KEYS = {
  r: 'right',
  w: 'wrong',
  u: 'unsure',
  z: 'undo',
  arrowleft: 'previousSample',
  arrowright: 'nextSample',
  arrowup: 'scrollUp',
  arrowdown: 'scrollDown',
  k: 'previousRule',
  j: 'nextRule',
  n: 'nextUndecided',
  a: 'accept',
  x: 'reject',
  c: 'withdraw',
  o: 'openWork',
  '/': 'find',
  '?': 'help',
}
/** Holding down any other key would judge samples unseen. */
const REPEATING = ['previousSample', 'nextSample', 'scrollUp', 'scrollDown', 'previousRule', 'nextRule']
const SCROLL_PIXELS = 120

/** @type {Desk} */
let desk
let lastStep = Promise.resolve()
let failures = 0

/**
 * Runs steps in the order of their keys, however fast those come. After a failure the waiting ones are dropped, as
 * they were meant for samples that never came up.
 * @param {() => unknown} step
 */
function inTurn(step) {
  const failuresBefore = failures
  lastStep = lastStep.then(async () => {
    if (failures > failuresBefore) return
    try {
      await step()
      byId('failure').hidden = true
    } catch (error) {
      failures++
      fill({failure: `That was not done. ${error.message}`, saved: ''})
      byId('failure').hidden = false
    }
  })
}

/**
 * Opens at once, so that the letters of the note are not taken for verdicts.
 * @param {'accepted' | 'rejected'} decision
 */
function askForNote(decision) {
  const verb = decision === 'accepted' ? 'Accept' : 'Reject'
  const effect =
    decision === 'accepted'
      ? 'approved, except where marked wrong'
      : 'left out, except where an approved rule gives the same'
  fill({'decision-submit': `${verb} rule`})
  inTurn(() => {
    const {id, count} = desk.open.rule
    fill({
      'decision-title': `${verb} ${id}`,
      'decision-effect': `Whatever the sample says, its ${tags(count)} will be ${effect}.`,
    })
  })
  byId('decision-form').reset()
  byId('decision-form').onsubmit = (event) => {
    event.preventDefault()
    const note = byId('note').value
    byId('decision').close()
    byId('main').focus()
    inTurn(() => desk.decide(decision, note))
  }
  byId('decision').showModal()
}

const ACTIONS = {
  right: () => inTurn(() => desk.judge('right')),
  wrong: () => inTurn(() => desk.judge('wrong')),
  unsure: () => inTurn(() => desk.judge('unsure')),
  undo: () => inTurn(() => desk.undo()),
  previousSample: () => inTurn(() => desk.goTo(desk.position - 1)),
  nextSample: () => inTurn(() => desk.goTo(desk.position + 1)),
  scrollUp: () => byId('sample').scrollBy(0, -SCROLL_PIXELS),
  scrollDown: () => byId('sample').scrollBy(0, SCROLL_PIXELS),
  previousRule: () => inTurn(() => desk.stepRule(-1)),
  nextRule: () => inTurn(() => desk.stepRule(1)),
  nextUndecided: () => inTurn(() => desk.stepRule(1, true)),
  accept: () => askForNote('accepted'),
  reject: () => askForNote('rejected'),
  withdraw: () => inTurn(() => desk.decide('withdrawn', '')),
  openWork: () => byId('sample').hidden || byId('work-link').click(),
  find: () => byId('filter').select(),
  help: () => byId('help').showModal(),
}

document.addEventListener('keydown', (event) => {
  const action = KEYS[event.key.toLowerCase()]
  const isTyping = event.target === byId('filter') || document.querySelector('dialog[open]')
  if (!action || isTyping || event.ctrlKey || event.metaKey || event.altKey) return
  event.preventDefault()
  if (!event.repeat || REPEATING.includes(action)) ACTIONS[action]()
})

document.addEventListener('click', (event) => {
  const button = event.target.closest('button')
  const {action, rule, position, closes} = button?.dataset ?? {}
  if (action) ACTIONS[action]()
  if (rule) inTurn(() => desk.openRule(rule))
  if (position) inTurn(() => desk.goTo(Number(position)))
  if (closes !== undefined) button.closest('dialog').close()
})

byId('filter').addEventListener('input', () => inTurn(() => filterRules(desk.review.rules)))
byId('filter').addEventListener('keydown', (event) => {
  if (event.key !== 'Enter' && event.key !== 'Escape') return
  if (event.key === 'Escape') byId('filter').value = ''
  byId('main').focus()
  inTurn(async () => {
    filterRules(desk.review.rules)
    const first = desk.review.rules.find(isListed)
    if (first && event.key === 'Enter') await desk.openRule(first.id)
  })
})

inTurn(async () => {
  const review = await call('review')
  desk = new Desk(review)
  document.title = `Review ${review.run_id} · tags-bot`
  fill({'run-id': review.run_id, gaps: review.gaps.join(' ')})
  byId('gaps').hidden = review.gaps.length === 0
  listRules(review.rules)
  const begun = review.rules.find(({status}) => status === 'partial')
  await desk.openRule((begun ?? review.rules.find((rule) => !isDecided(rule)) ?? review.rules[0]).id)
})
