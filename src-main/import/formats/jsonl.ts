/** Any JSON Lines with a time among its keys. Keys named after nginx's variables have nginx's meanings. */
import { shareOf, type TextFormat } from '../format'
import { jsonReader, objectIn } from '../tables/json-objects'

export const jsonl: TextFormat = {
  id: 'jsonl',
  score: (head) => 0.69 * Math.min(1, 2 * shareOf(head, objectIn)),
  open(head, reading) {
    return jsonReader(head, reading)
  },
}
