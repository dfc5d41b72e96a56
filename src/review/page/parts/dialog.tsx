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
  const [isOpen, setOpen] = useState(false)
  return (
    <>
      <Button aria-haspopup="dialog" {...button} onPress={() => setOpen(true)} />
      {isOpen && <Dialog heading={heading} content={content} onClose={() => setOpen(false)} />}
    </>
  )
}
