/* global document */
// Sorts, filters and folds the report's tables. Each row is a tbody.

const ROWS_AT_FIRST = 15
const collator = new Intl.Collator('en', {numeric: true})

/** @param {HTMLElement} box */
function enliven(box) {
  const table = box.querySelector('table')
  const rows = [...table.tBodies]
  const textOf = (row) => [...row.rows[0].cells].map((cell) => cell.textContent.toLowerCase()).join(' ')
  const filter = Object.assign(document.createElement('input'), {type: 'search', placeholder: 'Filter'})
  const more = Object.assign(document.createElement('button'), {className: 'more'})
  const count = Object.assign(document.createElement('small'), {role: 'status'})
  let isUnfolded = false

  function show() {
    const words = filter.value.toLowerCase().split(/\s+/)
    const matching = rows.filter((row) => words.every((word) => textOf(row).includes(word)))
    const shown = new Set(isUnfolded ? matching : matching.slice(0, ROWS_AT_FIRST))
    for (const row of rows) row.hidden = !shown.has(row)
    count.textContent = `${shown.size.toLocaleString('en')} of ${matching.length.toLocaleString('en')} rows`
    more.textContent = isUnfolded ? 'Show fewer' : 'Show all'
    more.hidden = matching.length <= ROWS_AT_FIRST
  }

  function sortBy(header) {
    const isFigure = header.classList.contains('figure')
    const isDescending = header.ariaSort ? header.ariaSort === 'ascending' : isFigure
    for (const other of table.tHead.rows[0].cells) other.removeAttribute('aria-sort')
    header.ariaSort = isDescending ? 'descending' : 'ascending'
    const cellOf = (row) => row.rows[0].cells[header.cellIndex]
    const compare = isFigure
      ? (a, b) => cellOf(a).dataset.value - cellOf(b).dataset.value
      : (a, b) => collator.compare(cellOf(a).textContent, cellOf(b).textContent)
    rows.sort((a, b) => (isDescending ? compare(b, a) : compare(a, b)))
    for (const row of rows) table.append(row)
    show()
  }

  table.addEventListener('click', ({target}) => {
    const [header, opener] = [target.closest('th'), target.closest('.opener')]
    if (header) sortBy(header)
    if (!opener) return
    const samples = opener.closest('tr').nextElementSibling
    samples.hidden = !samples.hidden
    opener.ariaExpanded = String(!samples.hidden)
  })
  if (rows.length <= ROWS_AT_FIRST) return

  filter.ariaLabel = 'Filter the rows'
  filter.addEventListener('input', show)
  more.addEventListener('click', () => {
    isUnfolded = !isUnfolded
    show()
    if (!isUnfolded) box.scrollIntoView({block: 'nearest'})
  })
  const tools = Object.assign(document.createElement('div'), {className: 'tools'})
  tools.append(filter, count, more)
  table.parentElement.before(tools)
  show()
}

for (const box of document.querySelectorAll('.table')) enliven(box)
