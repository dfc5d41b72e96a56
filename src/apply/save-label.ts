import type {SaveLabel} from '../openlibrary/session.js'
import type {Job} from './save-entries.js'

const WORDING = {
  add: {action: 'add-tags', comment: 'Add tags'},
  remove: {action: 'remove-tags', comment: 'Roll back tags'},
  restore: {action: 'restore-edit', comment: 'Restore an edit that the bot overwrote'},
}

/** What a work's history shows of a save. `save` is the id by which the bot finds it there. */
export function labelOf(runId: string, {action, batch}: Job, save: string): SaveLabel {
  const {comment, action: kind} = WORDING[action]
  return {
    action: kind,
    comment: `${comment} (tags-bot, run ${runId}, batch ${batch})`,
    data: {run: runId, batch, save},
  }
}
