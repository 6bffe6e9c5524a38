/** Any JSON Lines with a time among its keys. Keys named after nginx's variables have nginx's meanings. */
import { shareOf, type TextFormat } from '../format'
import { jsonReader, objectIn } from '../tables/json-objects'

export const jsonl: TextFormat = {
  id: 'jsonl',
  score: (head) => 0.69 * Math.min(1, 2 * shareOf(head, objectIn)),
  open(head, reading) {
    const isNginx =
      /"request_time"/.test(head[0]) && /"(time_local|time_iso8601|msec|body_bytes_sent|remote_addr)"/.test(head[0])
    return jsonReader(head, reading, isNginx ? { timestampMarks: 'end', durationUnit: 's' } : {})
  },
}
