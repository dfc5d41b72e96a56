import type {Definitions} from '../definitions.js'

const SCRIPTWRITING = '{playwriting|screenwriting|motion picture authorship}'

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
          '{gattungstheorie|gattungsgeschichte|literaturtheorie|erzahltheorie|dramentheorie|narratologie|narratologia}',
          '{teoria literaria|teoria da literatura|theorie litteraire|historia i krytyka|historia och kritik|analys och tolkning}',
          '{fiction|drama|poetry|short story|novel}, {technique|authorship}',
          '{fiction|novel|short story} writing',
          '{art decrire|arte de escribir}',
          SCRIPTWRITING,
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
    'scriptwriting-heading': {
      description: 'a heading for writing plays or films',
      match: {part: [SCRIPTWRITING]},
    },
    'reference-heading': {
      description: 'a heading for a kind of book about a genre, or an approach to one',
      match: {
        part: [
          '{dictionaries|encyclopedias|congresses|indexes|catalogs|interviews|study and teaching|study and teaching *}',
          '{social|political|psychological|religious|moral and ethical} aspects',
          '{publishing|collectors and collecting}',
          '{dictionnaires|congres|diccionarios|dicionarios|dizionari|worterbuch|kongress|aufsatzsammlung|geschichte *}',
        ],
        // German libraries name the medium that is studied: `Science-Fiction` with `Literatur`.
        subject: ['{literatur|asthetik}'],
      },
    },
    'playwright-heading': {
      description: 'a heading for a much-studied playwright',
      match: {heading: ['{shakespeare|corneille|racine|moliere|jonson|marlowe|dryden|euripides|sophocles|aeschylus}']},
    },
    'kind-of-play': {
      description: 'a kind of play, which is also the subdivision for studies of them',
      match: {part: ['{tragedies|comedies|tragicomedies}']},
    },
    'guide-title': {
      description: 'a title that announces a writing guide, a study guide or a workbook',
      field: 'title',
      match: {
        words: [
          '{workbook|how to write|how to plot|writing prompts|guide to writing|for writers|worldbuilding}',
          '{writers|authors|novelists|screenwriters} {guide|handbook|manual|toolkit|thesaurus}',
          '{writing|study|teachers|teaching} guide',
          '{sparknotes|cliffsnotes|cliffs notes|lesson plans}',
          'writing {|a |the |your }{novel|novels|fiction|science fiction|fantasy|romance|mysteries|horror|thrillers|short stories}',
          '{comment ecrire|como escribir|como escrever|come scrivere|schreibratgeber|hoe schrijf je}',
        ],
        // An edition of the story may come with a guide.
        except: {
          subdivision: ['a {novel|novella|story|mystery|romance|thriller}'],
          words: ['{with|includes|including}'],
        },
      },
    },
    'study-heading': {
      description: 'a heading for a study of literature',
      match: {
        signal: ['criticism-heading', 'literary-theme-heading'],
        part: [
          '{bibliography|bio-bibliography|bibliographie|bibliografia|bibliografie|book reviews|concordances}',
          '{authorship|technique|creative writing|appreciation|themes, motives|study guides}',
          '{themes, motifs|temas, motivos|temi e motivi|motiv|* (motiv)|rezeption|technique litteraire|tecnica literaria}',
          '{fiction|stories|tales|literature|drama|poetry}, study and teaching{| *}',
          '* {fiction|stories|tales|literature|drama|poetry|novels}, study and teaching{| *}',
          '{comics|manga|comic books, strips}, study and teaching{| *}',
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
