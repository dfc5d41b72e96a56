import type {Definitions} from '../scope.js'

export const FORM: Definitions = {
  lists: {
    stories: ['fiction', 'stories', 'tales', 'novels', 'novel'],
  },
  signals: {
    'study-heading': {
      description: 'a heading for a study of literature',
      match: {
        part: [
          'history and criticism',
          'criticism and interpretation',
          'literary criticism',
          'histoire et critique',
          'critique et interpretation',
          'historia {y|e} critica',
          'storia e critica',
          '{bibliography|bio-bibliography|authorship|technique|book reviews}',
          'stories, plots',
          '* in literature',
        ],
      },
    },
    'fiction-heading': {
      description: 'a fiction heading',
      match: {
        part: [
          '{fiction|novels|novel|novela|novelas|ficcion|ficcao|romans, nouvelles}',
          '* {fiction|stories|novels}',
          '* fiction (fictional works by one author)',
        ],
        subject: ['form:{novel|novella}'],
        except: {signal: ['study-heading'], words: ['non fiction', '{true|bible|personal} stories']},
      },
    },
  },
  contexts: {
    study: {
      description: 'the work is a study of literature',
      when: {count: 'study-heading', exceeds: 'fiction-heading', times: 0.34},
    },
    fiction: {
      description: 'the work is fiction',
      when: {all: ['fiction-heading', {not: 'study'}]},
    },
    stray: {
      description: 'it is a lone subject among very many',
      when: {
        all: [
          {count: 'subjects', at_least: 25},
          {count: 'support', at_most: 1},
        ],
      },
    },
  },
}
