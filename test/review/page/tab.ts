import {readFileSync} from 'node:fs'
import {createRequire} from 'node:module'

import {afterAll, afterEach, beforeAll, expect} from '@jest/globals'
import type {Browser, Locator, Page} from 'playwright-core'

import {describeWithBrowser, launchBrowser} from '../../support/browser.js'
import {startPage} from '../fixture.js'

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8')

export const SCREENS = {
  large: {viewport: {width: 1366, height: 900}},
  '1280x720': {viewport: {width: 1280, height: 720}},
  '1280x600': {viewport: {width: 1280, height: 600}},
  tablet: {viewport: {width: 1024, height: 700}, hasTouch: true, isMobile: true},
  'upright tablet': {viewport: {width: 768, height: 950}, hasTouch: true, isMobile: true},
  'zoomed to 200%': {viewport: {width: 640, height: 330}, deviceScaleFactor: 2},
}

let browser: Browser
let faults: string[] = []

/** Any script error, breach of the content security policy, or request to another server fails the test. */
export function describePage(title: string, tests: () => void) {
  describeWithBrowser(`${title}, in Chromium`, () => {
    beforeAll(async () => void (browser = await launchBrowser()))
    afterAll(() => browser?.close())
    afterEach(async () => {
      await Promise.all(browser.contexts().map((context) => context.close()))
      const found = faults
      faults = []
      expect(found).toEqual([])
    })
    tests()
  })
}

/** One tab of the browser, as a reviewer uses it. */
export class Tab {
  /** What it has asked the server to save. */
  sent: {key: string; verdict: string; replaces?: string}[] = []
  rows: Locator

  constructor(
    public page: Page,
    public review: Awaited<ReturnType<typeof startPage>>,
  ) {
    this.rows = page.locator('.rows > li')
    page.setDefaultTimeout(20_000)
    page.on('pageerror', (error) => faults.push(error.message))
    page.on('console', (line) => /Content Security|Trusted/.test(line.text()) && faults.push(line.text()))
    page.on('request', (request) => {
      if (!request.url().startsWith(review.url)) faults.push(request.url())
      if (request.url().endsWith('/api/verdicts')) this.sent.push(...request.postDataJSON().verdicts)
    })
  }

  static async open(args: string[], screen: object = SCREENS.large, options = {}) {
    return Tab.on(await startPage(args, options), screen)
  }

  static async on(review: Tab['review'], screen: object = SCREENS.large) {
    const tab = new Tab(await (await browser.newContext(screen)).newPage(), review)
    await tab.page.goto(review.url)
    await tab.idle()
    return tab
  }

  idle() {
    return this.page.locator('main[aria-busy=false]').waitFor()
  }

  async shows(selector: string, text: string | RegExp) {
    const found = this.page.locator(selector, {hasText: text}).first()
    await found.waitFor().catch(async (cause) => {
      throw new Error(`${selector} does not show ${text}: ${await this.page.locator(selector).allTextContents()}`, {
        cause,
      })
    })
  }

  button(name: string | RegExp, within = 'body') {
    return this.page.locator(within).getByRole('button', {name, exact: true})
  }

  /** Presses each key once the page has answered the one before. */
  async press(...keys: string[]) {
    for (const key of keys) {
      await this.page.keyboard.press(key)
      await this.idle()
    }
  }

  async type(text: string) {
    await this.page.keyboard.type(text)
    await this.idle()
  }

  async tap(name: string | RegExp, within?: string) {
    await this.button(name, within).first().tap()
    await this.idle()
  }

  /** Waits until what is shown may be confirmed. */
  look() {
    return this.page.locator('.actions .right[aria-disabled=false]').waitFor()
  }

  async confirm(key = 'Enter') {
    await this.look()
    await this.press(key)
  }

  /** From here on every list is full. */
  async reachAudit() {
    while (!(await this.page.textContent('h2')).includes('Audit')) await this.confirm()
  }

  async reload() {
    this.page.once('dialog', (dialog) => dialog.accept())
    await this.page.reload()
    await this.idle()
  }

  titles() {
    return this.rows.locator('cite').allTextContents()
  }

  /** Of each row: its mark or verdict, or ''. */
  marks() {
    return this.rows.evaluateAll((rows) => rows.map((row) => row.className))
  }

  async verdicts() {
    return Number(await this.page.textContent('#verdicts'))
  }

  /** Stops the page's clock, so that what follows is as quick as a double click however slow the machine is. */
  async freeze() {
    await this.page.evaluate(() => {
      const now = performance.now()
      performance.now = () => now
    })
  }

  async thaw() {
    await this.page.evaluate(() => delete performance.now)
  }

  async expectAccessible() {
    await this.page.evaluate(AXE)
    const {violations} = await this.page.evaluate('axe.run()')
    const grave = violations.filter(({impact}) => impact === 'serious' || impact === 'critical')
    expect(grave.map(({id, nodes}) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`)).toEqual([])
  }
}
