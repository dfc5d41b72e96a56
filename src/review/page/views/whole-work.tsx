import type {JSX} from 'preact'

import {formatNumber} from '../../../messages/text.js'
import type {MostReadEntry, TypeView, WholeWork} from '../../server/api.js'
import {useDetails} from '../hooks/use-details.js'
import {type Row, useRowKeys, useRows} from '../hooks/use-rows.js'
import {useSeen} from '../hooks/use-seen.js'
import {Button} from '../parts/button.js'
import {ConfirmButton, Footer} from '../parts/footer.js'
import {TagRow} from '../parts/tag-row.js'
import {useOpenWorkKey, WorkCard} from '../parts/work-card.js'
import {after} from '../state/places.js'
import {useSession} from '../state/session.js'
import {AddTag} from './add-tag.js'
import type {Offer} from './offers.js'

interface Props {
  work: WholeWork
  works: MostReadEntry[]
  types: TypeView[]
}

function questionOn(tags: number): string {
  if (tags === 0) return 'it has no tags.'
  return tags === 1 ? 'is its tag true?' : `are its ${formatNumber(tags)} tags true?`
}

/** A most-read work with all its tags, which are saved together. */
export function WholeWorkView({work, works, types}: Props): JSX.Element {
  const session = useSession()
  const {work_key: workKey, title} = work
  const added = session.memory.marks.flatMap(({key, add, place}): Row[] => {
    if (!add || place.view !== 'work' || place.workKey !== workKey) return []
    const known = types.find(({name}) => name === add.type)?.tags.find(({value}) => value === add.value)
    return [{key, title, add, ...add, ...known, evidence: []}]
  })
  const rows = useRows([...work.tags.map((tag) => ({...tag, title})), ...added])
  const [seen, details] = [useSeen(), useDetails([work])]
  useRowKeys(rows)
  useOpenWorkKey(work)

  const index = works.findIndex((one) => one.work_key === workKey)
  const save = (): void => {
    const next = after(works, index).find((one) => !one.is_judged)
    session.save(rows.confirmed(), {key: workKey, title, then: {view: 'work', workKey: next?.work_key}})
  }
  const onAdd = ({type, value}: Offer): void => {
    const key = `add ${workKey} ${type}:${value}`
    const mark = {key, verdict: 'right', add: {type, value}, label: `${value}, added to “${title}”`} as const
    session.putMark(mark, `adding ${value} to “${title}”`, `Added ${value}. Type another, or leave the box with Esc.`)
    rows.select(key)
  }
  const neighbour = (name: string, shortcut: string, other: MostReadEntry | undefined): JSX.Element => (
    <Button
      shortcut={shortcut}
      repeats
      isOff={!other}
      onPress={() => session.go({view: 'work', workKey: other?.work_key})}
    >
      {name}
    </Button>
  )
  return (
    <>
      <p class="question" data-must-see>
        <b>
          Work {index + 1} of {works.length}: {questionOn(work.tags.length)}
        </b>{' '}
        Mark ✕ if wrong, or ? if unsure, add what is missing, and confirm the rest. <mark>Bold on yellow</mark> gave the
        tag.
      </p>
      <div class="card whole-work">
        <WorkCard work={work} details={details.works[workKey]} />
        <div class="tags" key={workKey}>
          <AddTag types={types} withheld={work.withheld} taken={rows.all} onAdd={onAdd} />
          <ol class="rows" aria-label="Its tags">
            {rows.all.map((row) => (
              <TagRow key={row.key} row={row} rows={rows} work={work} details={details.works[workKey]} isOfOneWork />
            ))}
          </ol>
        </div>
      </div>
      <Footer rows={rows} fault={details.fault} first={<ConfirmButton rows={rows} seen={seen} save={save} />}>
        {neighbour('Previous work', 'ArrowLeft', works[index - 1])}
        {neighbour('Next work', 'ArrowRight', works[index + 1])}
      </Footer>
    </>
  )
}
