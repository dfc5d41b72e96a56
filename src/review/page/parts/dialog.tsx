import type {ComponentChildren, ComponentProps, JSX} from 'preact'
import {useId, useLayoutEffect, useRef, useState} from 'preact/hooks'

import {focusMain} from '../hooks/use-keys.js'
import {notePress} from '../hooks/use-seen.js'
import {Button} from './button.js'

interface Props extends Omit<ComponentProps<typeof Button>, 'onPress'> {
  heading: string
  content: (close: () => void) => ComponentChildren
}

function Dialog({heading, content, onClose}: Pick<Props, 'heading' | 'content'> & {onClose: () => void}): JSX.Element {
  const [ref, id] = [useRef<HTMLDialogElement>(null), useId()]
  // At once, so that the letters of a note are not taken for shortcuts.
  useLayoutEffect(() => ref.current?.showModal(), [])
  const close = (): void => {
    ref.current?.close()
    focusMain()
    notePress()
    onClose()
  }
  return (
    <dialog ref={ref} aria-labelledby={id} onCancel={close}>
      <h2 id={id}>{heading}</h2>
      {content(close)}
      <Button class="close" onPress={close}>
        <kbd aria-hidden="true">Esc</kbd>Close
      </Button>
    </dialog>
  )
}

/** A button that opens a dialog. */
export function DialogButton({heading, content, ...button}: Props): JSX.Element {
  // As it was at the press: a resize can change the current row behind an open dialog.
  const [opened, setOpened] = useState<Pick<Props, 'heading' | 'content'>>()
  return (
    <>
      <Button aria-haspopup="dialog" {...button} onPress={() => setOpened({heading, content})} />
      {opened && <Dialog {...opened} onClose={() => setOpened(undefined)} />}
    </>
  )
}
