import type {RefObject} from 'preact'
import {useLayoutEffect, useRef, useState} from 'preact/hooks'

/** A number that is read off an element after each render, and whenever its size changes. It is 0 at first. */
export function useMeasure<Measured extends HTMLElement>(
  measure: (element: Measured) => number,
): [RefObject<Measured>, number] {
  const ref = useRef<Measured>(null)
  const [value, setValue] = useState(0)
  useLayoutEffect(() => {
    const element = ref.current
    if (!element) return
    setValue(measure(element))
    const observer = new ResizeObserver(() => setValue(measure(element)))
    observer.observe(element)
    return () => observer.disconnect()
  })
  return [ref, value]
}
