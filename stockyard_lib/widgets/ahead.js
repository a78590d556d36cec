// Asks Python for a click's picture while the user is still aiming, and shows it on the click.
// Python's own picture has the last word: if the click never reaches it, the old one comes back.

const DWELL = 30; // Milliseconds. A pointer that only passes over asks for nothing.
const PATIENCE = 2000; // How long a picture stands without Python's confirmation.

/** False if the kernel has been shut down or restarted. */
function tell(model, message) {
  try {
    model.send(message);
    return true;
  } catch {
    return false;
  }
}

function foresight(model, show) {
  let aimed = null; // The click that would happen now, as JSON.
  let picture = null;
  let ticket = null; // Of the one question whose answer is still wanted.
  let timer, doubt;

  function forget() {
    clearTimeout(timer);
    picture = ticket = null;
  }

  function ask() {
    forget();
    if (!aimed) return;
    timer = setTimeout(() => {
      ticket = Math.random(); // Other views of this widget hear the answer too.
      tell(model, { ahead: JSON.parse(aimed), ticket });
    }, DWELL);
  }

  // Messages keep their order, so an answer still to come is about this picture or a later one.
  model.on("change:html", () => ticket === null && ask());
  model.on("msg:custom", (answer) => {
    if (answer.ticket !== ticket) return;
    picture = [answer.html, parse(answer.html)];
    ticket = null;
  });
  return {
    aim(click) {
      const text = click ? JSON.stringify(click) : null;
      if (text === aimed) return;
      aimed = text;
      ask();
    },
    take(click) {
      if (picture && JSON.stringify(click) === aimed) {
        show(...picture);
        clearTimeout(doubt);
        doubt = setTimeout(() => show(model.get("html")), PATIENCE);
      }
      forget();
    },
  };
}
