import type {Definitions} from '../scope.js'

export const AUDIENCE: Definitions = {
  signals: {
    'juvenile-heading': {
      description: 'a heading for young readers',
      match: {
        words: [
          '{juvenile|young adult|childrens} {fiction|nonfiction|literature|stories|poetry|drama|books}',
          'pour la jeunesse',
          '{ficcion|novela|literatura} {juvenil|infantil|infantojuvenil}',
          '{kinderbuch|jugendbuch|picture books}',
        ],
        except: {signal: ['study-heading']},
      },
    },
  },
}
