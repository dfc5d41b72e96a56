import type {RulesFile} from '@tags-bot/sdk'

/** The parts of a rule file that give names. */
export type Definitions = Partial<Pick<RulesFile, 'lists' | 'signals' | 'contexts' | 'rules'>>
