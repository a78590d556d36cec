// Asks Python for a click's picture while the user is still aiming, and shows it on the click.
// Python's answer to the real click always follows, and has the last word.

const DWELL = 30; // Milliseconds. A pointer that only passes over asks for nothing.

function foresight(model, show) {
  let aimed = null; // The click that would happen now, as JSON.
  let picture = null;
  let ticket = null; // Of the one question whose answer is still wanted.
  let timer;

  function forget() {
    clearTimeout(timer);
    picture = ticket = null;
  }

  function ask() {
    forget();
    if (!aimed) return;
    timer = setTimeout(() => {
      ticket = Math.random(); // Other views of this widget hear the answer too.
      model.send({ ahead: JSON.parse(aimed), ticket });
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
      if (picture && JSON.stringify(click) === aimed) show(...picture);
      forget();
    },
  };
}
