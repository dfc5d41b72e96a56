import type {JSX} from 'preact'

import type {Queue} from '../../server/api.js'
import {capitalized} from './wording.js'

export function Stage({stage, attempt = 1}: Pick<Queue, 'stage'> & {attempt?: number}): JSX.Element {
  return <span class={`status ${stage}`}>{capitalized(stage) + (attempt > 1 ? `, attempt ${attempt}` : '')}</span>
}
