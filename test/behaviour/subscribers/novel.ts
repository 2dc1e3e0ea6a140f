export class Novel {
  toString() {
    return 'novel';
  }
}
