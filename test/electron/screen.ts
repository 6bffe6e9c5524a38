/** Measures what a screenshot of headless Chromium does not show. */

/** Runs in the page: opens every fold, and names what scrolls sideways or animates without end. */
export async function faultsOnScreen() {
  for (const fold of document.querySelectorAll('details')) fold.open = true
  // A fold is filled after it opens, and a chart takes its new width one frame later.
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame)
  const nameOf = (element) =>
    `${element.localName}.${element.className} "${element.querySelector('table')?.ariaLabel ?? element.textContent.slice(0, 40)}"`
  const canScroll = (element) =>
    element === document.documentElement || /auto|scroll/.test(getComputedStyle(element).overflowX)
  const scrolling = [...document.querySelectorAll('*')]
    .filter((element) => element.scrollWidth > element.clientWidth && canScroll(element))
    // The lines of a file are shown as they are.
    .filter((element) => element.localName !== 'pre')
    .map((element) => `${nameOf(element)} is ${element.scrollWidth - element.clientWidth} px too wide`)
  const endless = document
    .getAnimations()
    .filter(({ effect }) => effect!.getTiming().iterations === Infinity)
    .map(({ effect }) => `${nameOf((effect as KeyframeEffect).target)} animates without end`)
  return [...scrolling, ...endless]
}
