/**
 * Endpoints are numbers in every result. Their names, route templates such as "GET /items/{id}", travel beside it: to
 * the screen whenever they are known, and to a file only if the user has asked to keep them.
 */

/** By endpoint number. A presenter that is given none shows numbers. */
export type EndpointNames = readonly string[] | null

/** The names that go with a result. */
export interface ResultNames {
  endpointNames: EndpointNames
  /** Those that the user has asked to keep, and that may therefore be written to a file or as JSON. */
  kept: EndpointNames
}

/** `endpoint` counts from 0, as in a trace's column. */
export const endpointLabel = (endpoint: number, names?: EndpointNames): string =>
  names?.[endpoint] || `Endpoint ${endpoint + 1}`

/** A copy of JSON data in which every object with a numeric `endpoint` has that endpoint's `name`. */
export function withEndpointNames(data: unknown, names?: EndpointNames): unknown {
  if (!names?.length || data === null || typeof data !== 'object') return data
  if (Array.isArray(data)) return data.map((each) => withEndpointNames(each, names))
  const copy = Object.fromEntries(Object.entries(data).map(([key, value]) => [key, withEndpointNames(value, names)]))
  return typeof copy.endpoint === 'number' ? { ...copy, name: endpointLabel(copy.endpoint, names) } : copy
}
