import {useEffect, useState} from 'preact/hooks'

import type {Details} from '../../server/api.js'
import {useSession} from '../state/session.js'

const ASK_AGAIN_MS = 400

/** What the server of --base-url says of these works, as it arrives. Nothing waits for it. */
export function useDetails(shown: {work_key: string}[]): Details {
  const {ask, overview} = useSession()
  const [details, setDetails] = useState<Details>({works: {}, waiting: false})
  const keys = [...new Set(shown.map((work) => work.work_key))]
  useEffect(() => {
    let isWanted = overview.has_details && keys.length > 0
    const follow = async (): Promise<void> => {
      const reply = isWanted && (await ask('details', {work_keys: keys}).catch(() => undefined))
      if (!reply || !isWanted) return
      setDetails(reply)
      if (reply.waiting) setTimeout(() => void follow(), ASK_AGAIN_MS)
    }
    void follow()
    return () => (isWanted = false)
  }, [keys.join()])
  return details
}
