import type {RefObject} from 'preact'
import {useLayoutEffect, useRef, useState} from 'preact/hooks'

/** A number that is read off an element after each render, and whenever its size changes. It is 0 at first. */
export function useMeasure<Measured extends HTMLElement>(
  measure: (element: Measured) => number,
): [RefObject<Measured>, number] {
  const ref = useRef<Measured>(null)
  const [value, setValue] = useState(0)
  useLayoutEffect(() => {
    if (ref.current) setValue(measure(ref.current))
  })
  useLayoutEffect(() => {
    const element = ref.current
    if (!element) return
    const observer = new ResizeObserver(() => setValue(measure(element)))
    observer.observe(element)
    return () => observer.disconnect()
  }, [measure])
  return [ref, value]
}
