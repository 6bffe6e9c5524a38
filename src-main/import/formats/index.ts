import type { BinaryFormat, TextFormat } from '../format'
import { producers } from '../producers'
import { producerFormat } from '../producers/producer-format'
import { recordFormats } from '../records'
import { gatlingBinary } from '../records/gatling'
import { caddy } from './caddy'
import { clf } from './clf'
import { csv } from './csv'
import { envoy } from './envoy'
import { haproxy } from './haproxy'
import { jmeter, jmeterXml } from './jmeter'
import { jsonl, logfmt, ltsv } from './jsonl'
import { k6Csv, k6Json } from './k6'
import { alb, elb } from './load-balancers'
import { logFormat } from './log-format'
import { numbers } from './numbers'
import { pattern } from './pattern'
import { pcap } from './pcap'
import { pcapng } from './pcapng'
import { text } from './text'
import { traefik } from './traefik'
import { cloudfront, w3c } from './w3c'

/** The highest score wins, and of equal scores the first. */
export const textFormats: TextFormat[] = [
  logFormat,
  pattern,
  ...recordFormats,
  ...producers.map(producerFormat),
  cloudfront,
  w3c,
  alb,
  elb,
  haproxy,
  envoy,
  caddy,
  traefik,
  k6Json,
  k6Csv,
  jmeterXml,
  jmeter,
  clf,
  jsonl,
  ltsv,
  logfmt,
  numbers,
  csv,
  text,
]

export const binaryFormats: BinaryFormat[] = [pcap, pcapng, gatlingBinary]
