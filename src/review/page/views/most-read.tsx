import type {JSX} from 'preact'
import {useState} from 'preact/hooks'

import {formatNumber, plural} from '../../../messages/text.js'
import type {MostReadEntry} from '../../server/api.js'
import {Button} from '../parts/button.js'
import {Footer} from '../parts/footer.js'
import {SearchBox} from '../parts/search-box.js'
import {Tab} from '../parts/tab.js'
import type {Content} from '../state/places.js'
import {useSession} from '../state/session.js'
import {WhatNext} from './what-next.js'
import {WholeWorkView} from './whole-work.js'

function AllWorks({works}: {works: MostReadEntry[]}): JSX.Element {
  const session = useSession()
  const [search, setSearch] = useState('')
  const found = works.filter(({title, work_key: key}) =>
    `${title} ${key}`.toLowerCase().includes(search.trim().toLowerCase()),
  )
  const open = (work: MostReadEntry | undefined): void => work && session.go({view: 'work', workKey: work.work_key})
  return (
    <>
      {works.every((work) => work.is_judged) && <WhatNext />}
      <div class="bar">
        <SearchBox label="Search by title" shortcut="S" onSearch={setSearch} onEnter={() => open(found[0])} />
      </div>
      <ol class="card choices" aria-label="Works">
        {found.map((work) => (
          <li key={work.work_key}>
            <Button onPress={() => open(work)}>
              <span class="name">
                {formatNumber(work.rank)}. <bdi>{work.title || '(no title)'}</bdi>{' '}
                {work.entries !== undefined && <small>{plural(work.entries, 'entry', 'entries')}</small>}
              </span>
              <span class={`status ${work.is_judged ? 'passed' : 'open'}`}>
                {work.is_judged ? 'Judged' : 'To judge'}
              </span>
            </Button>
          </li>
        ))}
      </ol>
      <Footer />
    </>
  )
}

export function MostReadView({work, works = [], types = [], place}: Content): JSX.Element {
  const {overview} = useSession()
  const home = {
    view: 'work',
    workKey: place.view === 'work' || place.view === 'works' ? place.workKey : undefined,
  } as const
  return (
    <>
      <div class="heading">
        <h2>Most-read works</h2>
        <div class="tabs">
          <Tab to={home}>One work</Tab>
          <Tab to={{...home, view: 'works'}} back={home} shortcut="E">
            All works
          </Tab>
        </div>
        <p class="standing wide">{overview.most_read?.summary.join(' ')}</p>
      </div>
      {work ? <WholeWorkView work={work} works={works} types={types} /> : <AllWorks works={works} />}
    </>
  )
}
