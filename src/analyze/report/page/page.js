/* global document, Element, ResizeObserver */
// Sorts, filters and folds the report's tables. Each row is a tbody.

const ROWS_AT_FIRST = 15
/** A fold that hid fewer would save no room. */
const FEWEST_FOLDED = 6
const collator = new Intl.Collator('en', {numeric: true})

/** @param {HTMLTableSectionElement | null} section */
const cellsOf = (section) => [...(section?.rows[0]?.cells ?? [])]

/** @param {HTMLTableSectionElement} row */
const textOf = (row) =>
  cellsOf(row)
    .map((cell) => cell.textContent.toLowerCase())
    .join(' ')

/** @param {number} count */
const figure = (count) => count.toLocaleString('en')

/** @param {Element} opener */
function toggleSamples(opener) {
  const isHidden = opener.closest('tr')?.nextElementSibling?.toggleAttribute('hidden')
  opener.ariaExpanded = String(!isHidden)
}

/** @param {HTMLTableElement} table */
function enliven(table) {
  const rows = [...table.tBodies]
  const filter = Object.assign(document.createElement('input'), {type: 'search', placeholder: 'Filter'})
  const more = Object.assign(document.createElement('button'), {className: 'more'})
  const note = /** @type {HTMLElement} */ (table.parentElement?.nextElementSibling)
  const count = /** @type {HTMLElement} */ (note.firstElementChild)
  let isUnfolded = false

  function show() {
    const words = filter.value.toLowerCase().split(/\s+/)
    const matching = rows.filter((row) => words.every((word) => textOf(row).includes(word)))
    const foldable = matching.length - ROWS_AT_FIRST
    more.hidden = foldable < FEWEST_FOLDED
    more.textContent = isUnfolded ? 'Show fewer' : `Show ${figure(foldable)} more`
    const shown = new Set(isUnfolded || more.hidden ? matching : matching.slice(0, ROWS_AT_FIRST))
    for (const row of rows) row.hidden = !shown.has(row)
    count.textContent = filter.value
      ? `Showing ${figure(shown.size)} of ${figure(matching.length)} found in the ${figure(rows.length)} rows of this page.`
      : `Showing ${figure(shown.size)} of ${figure(Number(note.dataset.rows))} rows.`
  }

  /** @param {HTMLTableCellElement} header */
  function sortBy(header) {
    const isFigure = header.classList.contains('figure')
    const isDescending = header.ariaSort ? header.ariaSort === 'ascending' : isFigure
    for (const other of cellsOf(table.tHead)) other.removeAttribute('aria-sort')
    header.ariaSort = isDescending ? 'descending' : 'ascending'
    rows.sort((first, second) => {
      const [a, b] = (isDescending ? [second, first] : [first, second]).map((row) => cellsOf(row)[header.cellIndex])
      return isFigure
        ? Number(a?.dataset.value) - Number(b?.dataset.value)
        : collator.compare(a?.textContent ?? '', b?.textContent ?? '')
    })
    for (const row of rows) table.append(row)
    show()
  }

  table.addEventListener('click', ({target}) => {
    if (!(target instanceof Element)) return
    const [header, opener] = [target.closest('th'), target.closest('.opener')]
    if (header) sortBy(header)
    if (opener) toggleSamples(opener)
  })
  if (rows.length <= ROWS_AT_FIRST) return

  filter.ariaLabel = 'Filter the rows'
  filter.addEventListener('input', show)
  more.addEventListener('click', () => {
    isUnfolded = !isUnfolded
    show()
    if (!isUnfolded) table.closest('.table')?.scrollIntoView({block: 'nearest'})
  })
  count.after(' ', more)
  note.hidden = false
  table.parentElement?.before(filter)
  show()
}

/**
 * Touch screens hide their scroll bars.
 * @param {HTMLTableElement} table
 */
function tellWhenTooWide(table) {
  const frame = table.parentElement
  if (!frame) return
  const textContent = 'Scroll the table sideways for more columns →'
  const sign = Object.assign(document.createElement('p'), {className: 'cut', textContent, hidden: true})
  frame.before(sign)
  const observer = new ResizeObserver(() => (sign.hidden = frame.scrollWidth <= frame.clientWidth))
  for (const box of [frame, table]) observer.observe(box)
}

for (const table of document.querySelectorAll('table')) {
  enliven(table)
  tellWhenTooWide(table)
}
