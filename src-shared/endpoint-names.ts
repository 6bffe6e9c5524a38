/**
 * The route templates of a log that was just read, by endpoint number. They are for the screen alone: a presenter that
 * is given none, as for a PDF or an export, shows numbers.
 */
export type EndpointNames = readonly string[] | null

/** `endpoint` counts from 0, as in a trace's column. */
export const endpointLabel = (endpoint: number, names?: EndpointNames): string =>
  names?.[endpoint] ?? `Endpoint ${endpoint + 1}`
