import {join} from 'node:path'

import {messageOf} from '../../errors.js'
import type {Log} from '../../messages/monitor.js'
import type {JoinedRun} from '../../proposals/joined-run.js'
import type {LogbookEntry} from '../../schemas/generated/logbook.js'
import type {SamplePlan, Verdicts} from '../../schemas/generated/verdicts.js'
import {saveState} from '../../storage/state-file.js'
import {decisionsIn, ruleIdIn} from '../logbook/decisions.js'
import type {RuleReview} from './rule-review.js'
import {asRuleDecision} from './rule-status.js'
import {type ReviewEntry, type StoredVerdicts, VERDICTS_FILE, VERDICTS_VERSION} from './verdict-file.js'

function entriesOf(entry: LogbookEntry, review: RuleReview): ReviewEntry[] {
  const {by, at, verdicts = []} = entry
  return [
    ...(entry.from_sheet ? [] : verdicts).flatMap(({work_key, type, value, verdict}) =>
      review
        .rulesSampling({work_key, type, value})
        .map((id) => ({rule_id: id, work_key, type, value, verdict, by, at})),
    ),
    ...decisionsIn(entry)
      .filter(({kind}) => kind === 'rule')
      .map((decision) => asRuleDecision({...decision, name: ruleIdIn(decision), by, at})),
  ]
}

/** Keeps verdicts.json in step with the logbook, for the programs that read it. Hold the review folder's lock. */
export class VerdictCopy {
  readonly path: string
  private state: Verdicts

  constructor(
    run: JoinedRun,
    stored: StoredVerdicts | undefined,
    sample: SamplePlan,
    private readonly log: Log,
  ) {
    this.path = stored?.path ?? join(run.reviewFolders[0]!, VERDICTS_FILE)
    this.state = {schema_version: VERDICTS_VERSION, run: run.identity, entries: [], ...stored?.state, sample}
  }

  save(): Promise<void> {
    return saveState(this.path, this.state)
  }

  /** The logbook has the entry already, so a fault here loses nothing. */
  async follow(entry: LogbookEntry, review: RuleReview): Promise<void> {
    const undone = review.logbook.entries.find(({id}) => id === entry.undo)
    const entries = [...this.state.entries.filter(({at}) => at !== undone?.at), ...entriesOf(entry, review)]
    this.state = {...this.state, entries}
    await this.save().catch((error: unknown) =>
      this.log.warn(`${messageOf(error)} The logbook has what was just done.`),
    )
  }
}
