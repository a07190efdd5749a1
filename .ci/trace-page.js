// Runs before a trace page's own script, and leaves a verdict in the root element's data-verdict.
'use strict';
(() => {
  const wantedRows = Number(document.currentScript.dataset.rows);
  const problems = [];
  addEventListener('error', event => problems.push('script error: ' + event.message));

  // Counts the most bars of the calls' colour that stand above one another, from the pixels.
  function stackedBars(canvas) {
    const key = [...document.querySelectorAll('#legend span')].find(span => span.textContent === 'call');
    const colour = key.style.borderColor.match(/\d+/g).map(Number);
    const { data, width, height } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    let most = 0;
    for (let x = 0; x < width; x++) {
      let run = 0, stack = 0, lastBottom = -Infinity;
      for (let y = 0; y < height; y++) {
        const at = 4 * (y * width + x);
        if (data[at + 3] > 150 && colour.every((part, i) => Math.abs(data[at + i] - part) < 6)) {
          run++;
          continue;
        }
        if (run >= 10 && run <= 20) {
          stack = y - run - lastBottom <= 4 ? stack + 1 : 1;
          lastBottom = y;
          most = Math.max(most, stack);
        }
        run = 0;
      }
    }
    return most;
  }

  function useControls(canvas) {
    const { left, top } = canvas.getBoundingClientRect();
    for (const button of document.querySelectorAll('button')) button.click();
    for (let y = 0; y < canvas.height; y += 8) {
      canvas.dispatchEvent(new PointerEvent('pointermove', { clientX: left + 600, clientY: top + y }));
    }
    canvas.dispatchEvent(new WheelEvent('wheel', { clientX: left + 600, clientY: top + 50, deltaY: -1 }));
    const clock = document.querySelector('#clock');
    for (const option of clock.options) {
      clock.value = option.value;
      clock.dispatchEvent(new Event('change'));
    }
  }

  addEventListener('load', () => {
    const canvas = document.querySelector('canvas');
    const rows = stackedBars(canvas);
    if (rows < wantedRows) problems.push(`${rows} rows of calls are visible, not ${wantedRows}`);
    const lanes = JSON.parse(document.querySelector('#data').textContent).tracks.map(track => track.clock + '/' + track.name);
    if (new Set(lanes).size < lanes.length) problems.push('two lanes have one name');
    useControls(canvas);
    document.documentElement.dataset.verdict = [...new Set(problems)].join('; ') || `passed, with a stack of ${rows}`;
  });
})();
