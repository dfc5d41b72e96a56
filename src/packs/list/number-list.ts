const PAGE = 2 ** 16

/** Grows by pages, as an array that doubles would leave as much again behind for the collector. */
export class NumberList {
  length = 0
  private readonly pages: (Float64Array | Uint32Array)[] = []

  constructor(private readonly Page: Float64ArrayConstructor | Uint32ArrayConstructor = Uint32Array) {}

  push(number: number): void {
    if (this.length % PAGE === 0) this.pages.push(new this.Page(PAGE))
    this.pages.at(-1)![this.length++ % PAGE] = number
  }

  at(place: number): number {
    return this.pages[Math.floor(place / PAGE)]![place % PAGE]!
  }

  forEach(use: (number: number, place: number) => void): void {
    for (let place = 0; place < this.length; place++) use(this.at(place), place)
  }
}
