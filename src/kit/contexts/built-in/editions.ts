import type {Condition} from '@tags-bot/sdk'

import type {Definitions} from '../definitions.js'

const FOR_FICTION = ['lc-fiction', 'dewey-fiction', 'story-label', 'fiction-alone', 'story-subtitle']
export const FOR_NONFICTION = [
  'lc-nonfiction',
  'dewey-nonfiction',
  'lc-criticism',
  'nonfiction-heading',
  'criticism-heading',
]

/** Most editions of a famous work have nothing but a binding and a date. Only the others have a vote. */
const VOTERS = ['edition_headings', 'edition_lc_classifications', 'edition_dewey_decimal_class', 'edition_subtitle']

const isOnFewEditions: Condition = {
  any: [
    {editions: 'support', among: 'edition_headings', max_share: 0.125, at_most: 2},
    {editions: 'support', among: 'edition_headings', max_share: 0.05},
  ],
}

const KINDS_OF_STORY = 'story|tale|romance|fable|fairy tale|love story|ghost story|mystery|thriller|novella|novelette'
const NUMBERS = 'two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|thirteen|fourteen|fifteen|twenty'

export const EDITIONS: Definitions = {
  signals: {
    'novel-subtitle': {
      description: 'a subtitle that says that it is a novel',
      field: 'edition_subtitle',
      match: {
        part: [
          '{novel|* novel|a novel *}',
          '{una novela|um romance|un roman|ein roman|een roman|en roman|un romanzo|novela|romanzo}',
          '{kriminalroman|liebesroman|historischer roman|historisher roman|roman historique|roman policier|novela historica|romanzo storico}',
          '{riwayah|powiesc|romaani|regeny|mythistorema|upanyasa|tieu thuyet|sebuah novel|navil}',
          '{|* }{chang pian xiao shuo|changpyon sosol|chohen shosetsu}',
          'roman {de moeurs|om *|einer *|eines *|aus *}',
        ],
        subject: ['{roman|romance}'],
        except: {
          // `A novel approach`, `the American novel`, `how to write a novel`, and a novel's companions.
          pattern: [
            'a novel (?!(?:of|in|about|by|based|from|for|with|inspired|set|and|\\() ?\\b)',
            '(?:^|, )(?!(?:an?|book \\w+|the (?:first|new|final|official|original|complete|classic|\\w+th)) )[^,]* novel\\b',
            '\\b(?:of|on|in|to|for|and|from|into|as|behind) (?:the|a|his|her|\\w+s) (?:\\w+ ){0,3}novel\\b',
          ],
          words: ['{graphic|study|guide|write|writing|reading|analysis|companion|notes|unit}'],
        },
      },
    },
    'stories-subtitle': {
      description: 'a subtitle that says that it is short stories',
      field: 'edition_subtitle',
      match: {
        part: [
          `{|* }{short stories|and other stories}`,
          `{|${NUMBERS}|new|selected|collected|new and selected|complete} stories`,
          '{a short story|* science fiction stories|stories and short novels}',
          '{a novella and stories|stories and a novella|nouvelles|contos|cuentos|relatos|racconti|erzahlungen|verhalen|noveller|opowiadania|rasskazy}',
          '{|* }{e outros contos|y otros cuentos|y otros relatos|et autres nouvelles|e altri racconti|und andere erzahlungen}',
        ],
        except: {
          words: [
            '{true|essays|study|studies|guide|writing|reading|teaching|poems|critical|bible|including|history}',
            '{of|on|in|to} {the|his|her} short',
          ],
        },
      },
    },
    'story-subtitle': {
      description: 'a subtitle that announces a story',
      field: 'edition_subtitle',
      match: {
        signal: ['novel-subtitle', 'stories-subtitle', 'genre-subtitle'],
        part: [
          `{a|an historical|a historical|a romantic} {${KINDS_OF_STORY}}`,
          '{a novella *|* novella|* novellas|and other tales}',
        ],
        except: {words: ['{true|maria novella}']},
      },
    },
    'genre-subtitle': {
      description: 'a subtitle that names a genre',
      field: 'edition_subtitle',
      match: {
        // A series is named for its sleuth or its setting: `An Inspector Morse mystery`.
        part: [
          '* {mystery|thriller|romance|whodunit}',
          '* {science fiction|fantasy|horror|litrpg} {adventure|story|stories}',
        ],
        with: {pattern: ['(?:^|, )an? [^,]+$']},
        except: {
          words: [
            '{true|real|history|memoir|biography|study|guide|of|in|on|for|into}',
            '{medical|scientific|mathematical|archaeological|historical|literary|family|unsolved|divine|sacred} mystery',
          ],
        },
      },
    },
  },
  contexts: {
    outvoted: {
      description: "few of the work's editions have such a subject",
      // A subject that no edition has did not stray from one.
      when: {all: [{editions: 'support'}, {editions: 'edition_headings'}, isOnFewEditions]},
    },
    'borne-out': {
      description: "a good share of the work's editions have such a subject",
      when: {editions: 'support', at_least: 3, among: 'edition_headings', min_share: 0.25},
    },
    'enough-editions': {
      description: "enough of the work's editions say so",
      when: {
        any: [
          {editions: 'support', min_share: 0.25},
          {editions: 'support', at_least: 2, among: VOTERS, min_share: 0.25},
          {editions: 'support', at_least: 3, among: VOTERS, min_share: 0.1},
        ],
      },
    },
    'headed-by-editions': {
      description: "enough of the work's editions have such a heading",
      when: {all: ['enough-editions', {editions: 'support', among: 'edition_headings', min_share: 0.3}]},
    },
    'editions-of-a-study': {
      description: "the work's editions are headed as a study",
      when: {
        all: [
          {editions: ['study-heading', 'lc-criticism'], among: VOTERS, min_share: 0.1},
          {editions: ['study-heading', 'lc-criticism'], exceeds: ['story-label', 'lc-fiction'], times: 0.5},
        ],
      },
    },
    'editions-say-fiction': {
      description: "the work's editions are classed or headed as fiction",
      when: {
        all: [
          {editions: FOR_FICTION, exceeds: FOR_NONFICTION, times: 2, among: VOTERS, min_share: 0.1},
          {not: 'editions-of-a-study'},
        ],
      },
    },
    'editions-say-nonfiction': {
      description: "the work's editions are classed or headed as nonfiction",
      when: {editions: FOR_NONFICTION, exceeds: FOR_FICTION, times: 2, among: VOTERS, min_share: 0.1},
    },
  },
}
