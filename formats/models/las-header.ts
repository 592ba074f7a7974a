export interface LasHeader {
  pointsAt: number;
  count: number;
  recordBytes: number;
  /** The variable-length records that matter, by number. */
  records: Map<number, Buffer>;
}
