// Asks for the next frame, but only once the last one has arrived.

const LOST_MS = 4000;
const tickers = new WeakMap();

export default function ({ data, parentElement, setTriggerValue }) {
  if (!tickers.has(parentElement)) tickers.set(parentElement, { askedAt: performance.now() });
  const ticker = tickers.get(parentElement);
  const ask = () => {
    // A request that lands just as a run of the whole page ends can make Streamlit drop its tail.
    const state = (name) => document.querySelector(`[${data[name]}]`)?.getAttribute(data[name]);
    const isBusy = (state("script") ?? "notRunning") !== "notRunning" && performance.now() < ticker.askedAt + LOST_MS;
    if (isBusy || (state("connection") ?? "CONNECTED") !== "CONNECTED") {
      ticker.timer = setTimeout(ask, 20);
      return;
    }
    ticker.askedAt = performance.now();
    ticker.timer = setTimeout(ask, LOST_MS);
    setTriggerValue("tick", data.frame);
  };
  clearTimeout(ticker.timer);
  ticker.timer = setTimeout(ask, ticker.askedAt + 1000 * data.seconds - performance.now());
  return () => clearTimeout(ticker.timer);
}
