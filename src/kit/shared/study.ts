import type {Definitions} from '../scope.js'

export const STUDY: Definitions = {
  signals: {
    'criticism-heading': {
      description: 'a criticism heading',
      match: {
        words: [
          'history and criticism',
          'criticism and interpretation',
          'literary {criticism|studies}',
          'histoire et critique',
          'critique et interpretation',
          'historia {y|e} critica',
          'critica {e|y} {interpretacion|interpretacao|interpretazione}',
          'storia e critica',
          'geschichte und kritik',
          'geschiedenis en kritiek',
        ],
        part: [
          '{criticism, interpretation|textual criticism|criticism, textual|critique textuelle|dramatic criticism}',
          '{film criticism|literary theory|history, criticism|stories, plots|explication|narratology}',
          '{critique litteraire|critica literaria|critica letteraria|literatuurkritiek|literaturkritik}',
          '{literaturwissenschaft|literaturgeschichte|literatuurgeschiedenis|romantheorie|erzahltechnik}',
          '{fiction|drama|poetry|short story|novel}, {technique|authorship}',
          '{fiction|novel|short story} writing',
          '{playwriting|screenwriting|motion picture authorship|art decrire|arte de escribir}',
        ],
        except: {subdivision: ['{fiction|juvenile fiction}'], except: {part: ['literary {criticism|studies}']}},
      },
    },
    'literary-theme-heading': {
      description: 'a heading for a theme in literature',
      match: {
        part: [
          '{|* }in {literature|motion pictures}',
          '* {dans la litterature|en la literatura|na literatura|nella letteratura|in der literatur|in de literatuur}',
          '* {and literature|et litterature}',
          '{literature and|litterature et} *',
        ],
        except: {
          subdivision: ['{fiction|juvenile fiction}'],
          // Booksellers' shelves and university departments.
          words: [
            '{fiction|language|languages|poetry|art|arts|books} and literature',
            'literature and {fiction|language|the arts}',
          ],
        },
      },
    },
    'writer-heading': {
      description: 'a heading for writers',
      match: {heading: ['{authors|novelists|poets|women authors|women novelists|authors and publishers}']},
    },
    'study-heading': {
      description: 'a heading for a study of literature',
      match: {
        signal: ['criticism-heading', 'literary-theme-heading'],
        part: [
          '{bibliography|bio-bibliography|bibliographie|bibliografia|bibliografie|book reviews|concordances}',
          '{authorship|technique|creative writing|appreciation|themes, motives|study guides}',
          '{fiction|stories|tales|literature|drama|poetry}, study and teaching{| *}',
          '* {fiction|stories|tales|literature|drama|poetry}, study and teaching{| *}',
        ],
        // `Authorship--Fiction` is a novel about a writer.
        except: {subdivision: ['{fiction|juvenile fiction}'], except: {signal: ['criticism-heading']}},
      },
    },
    'literature-heading': {
      description: 'a heading that names literature or film',
      match: {
        signal: ['story-heading'],
        words: [
          '{literature|literatures|literary|fiction|novel|novels|stories|short story|drama|poetry|motion pictures|films}',
          '{litterature|literatura|letteratura|literatur|literatuur|letterkunde|belles lettres}',
        ],
        // These subdivisions name a kind of nonfiction.
        except: {
          part: [
            '{juvenile|controversial|devotional|popular|medical|scientific|technical|christian|rabbinical} literature',
          ],
        },
      },
    },
  },
}
