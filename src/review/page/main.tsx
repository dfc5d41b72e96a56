import {render} from 'preact'

import {messageOf} from '../../errors.js'
import {App} from './frame/app.js'
import {ignoreSecondClicks} from './frame/second-click.js'
import {fetchOverview} from './state/server.js'
import {Session} from './state/session.js'

try {
  const overview = await fetchOverview()
  const session = new Session(overview, () => render(<App session={session} />, document.body))
  document.title = `Review ${overview.run_id} · tags-bot`
  ignoreSecondClicks()
  session.start()
} catch (error) {
  render(<p role="alert">{messageOf(error)}</p>, document.body)
}
