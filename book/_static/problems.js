// Gives each question of a problem a form, and answers "right" or names the mistake.
(() => {
  // Each number that an entry may mean, with half a unit of the last digit typed.
  function readings(entry) {
    const text = entry.replace(/[−–]/g, "-").replace(/\s+/g, "");
    if (text.endsWith("%")) {
      const plain = readings(text.slice(0, -1));
      return plain.flatMap((x) => [x, { ...x, value: x.value / 100, half: x.half / 100 }]);
    }
    const fraction = text.match(/^([^/]+)\/([^/]+)$/);
    if (fraction) {
      const value = Number(fraction[1]) / Number(fraction[2]);
      return Number.isFinite(value) ? [{ value, half: 0, digits: Infinity }] : [];
    }
    // A comma may be a decimal point, or may group the thousands.
    const grouped = /^-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(text);
    const spellings = [...(grouped ? [text.replaceAll(",", "")] : []), text.replace(",", ".")];
    return spellings.flatMap((spelling) => {
      const parts = spelling.match(/^[-+]?(\d*)\.?(\d*)(?:e([-+]?\d+))?$/i);
      if (!parts || !Number.isFinite(parseFloat(spelling))) return [];
      const half = 0.5 * 10 ** (Number(parts[3] ?? 0) - parts[2].length);
      const digits = (parts[1] + parts[2]).replace(/^0+/, "").length;
      return [{ value: Number(spelling), half, digits }];
    });
  }

  // True, or the place of the mistake in its list, or a sentence.
  function judge(entry, { right, mistakes }) {
    const typed = readings(entry);
    if (!typed.length) return "Type one number, such as 0.53.";
    const gap = (answer) => Math.min(...typed.map((x) => Math.abs(x.value - answer.value)));
    const near = (answer) => gap(answer) <= answer.within * (1 + 1e-9);
    const rounding = (answer) =>
      typed.find((x) => Math.abs(x.value - answer.value) <= x.half * (1 + 1e-9));
    const nearest = (list) => mistakes.indexOf(list.sort((x, y) => gap(x) - gap(y))[0]);
    if (right.some(near)) return true;
    if (mistakes.some(near)) return nearest(mistakes.filter(near));
    const [rounded] = right.map(rounding).filter(Boolean);
    if (rounded) {
      const tellsApart = rounded.digits >= 2 && !mistakes.some(rounding);
      return tellsApart || "That could be right. Give another digit.";
    }
    const fitting = mistakes.filter((x) => rounding(x)?.digits >= 2);
    if (fitting.length) return nearest(fitting);
    const scaled = (by) => right.some((x) => near({ value: x.value * by, within: x.within * Math.abs(by) }));
    if (scaled(100) || scaled(0.01)) return "That is out by a factor of 100. Look at the units asked for.";
    if (scaled(-1)) return "The size is right, and the sign is not. Which group comes first?";
    return "Not right, and not one of the usual mistakes. Check your arithmetic, or show the answer.";
  }

  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };

  function numberField(name, marking) {
    const input = make("input", { type: "text", autocomplete: "off", spellcheck: false });
    input.setAttribute("aria-label", `Your answer to ${name}`);
    return [make("label", {}, "Your answer ", input), () => judge(input.value, marking)];
  }

  function choiceField(name, { right }, list) {
    const group = make("fieldset", {});
    group.setAttribute("aria-label", `The options of ${name}`);
    for (const item of list.querySelectorAll("li")) {
      const words = make("span", {}, ...(item.querySelector("p") ?? item).childNodes);
      group.append(make("label", {}, make("input", { type: "radio", name: "option" }), words));
    }
    list.remove();
    return [group, () => {
      const chosen = [...group.elements].findIndex((x) => x.checked);
      if (chosen < 0) return "Choose an option first.";
      return chosen === right || chosen - Number(chosen > right);
    }];
  }

  function addForm(question) {
    const marking = JSON.parse(question.dataset.marking);
    if (marking.kind === "report") return;
    const title = question.closest(".problem").querySelector("strong").textContent;
    const name = `${title.match(/Problem \S+/)} ${question.querySelector("strong").textContent}`;
    const options = question.querySelector(".options");
    const [field, verdict] = (options ? choiceField : numberField)(name, marking, options);
    const reply = make("p", { className: "reply", role: "status" });
    const form = make("form", {}, field, make("button", {}, "Check"), reply);
    form.addEventListener("input", () => reply.replaceChildren());
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const found = verdict();
      reply.dataset.right = found === true;
      if (typeof found === "number") {
        const sentence = question.querySelectorAll(".answer .says")[found];
        reply.replaceChildren("Not right. ", sentence.cloneNode(true));
      } else {
        reply.replaceChildren(found === true ? "Right." : found);
      }
    });
    question.querySelector(".answer").before(form);
  }

  document.addEventListener("DOMContentLoaded", () => {
    document.querySelectorAll(".question").forEach(addForm);
  });
})();
