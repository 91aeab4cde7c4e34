// The source's controls. Each sends one change at a time, and then the latest if it has moved on.

class Knob {
  constructor(control, request) {
    this.request = request;
    this.input = Object.assign(element('input', ''), {name: control.name, id: `control-${control.name}`});
    Object.assign(this.input, control.step > 0
      ? {type: 'range', min: control.min, max: control.max, step: control.step}
      : {type: 'number', step: 'any'});
    this.reading = element('span', '');
    this.label = element('label', '', element('small', '', control.label), this.reading, this.input);
    this.input.addEventListener('input', () => { this.touched = performance.now(); });
    this.input.addEventListener(control.step > 0 ? 'input' : 'change', () => this.send());
  }

  show({value, unit}) {
    this.reading.textContent = value === null ? 'not set' : `${plain(value, this.input.type === 'range' ? 6 : 10)} ${unit}`;
    const typing = this.input.type === 'number' && document.activeElement === this.input;
    const moving = this.sending || performance.now() - this.touched < 1000;
    if (value !== null && !typing && !moving) this.input.value = value;
  }

  async send() {
    if (this.sending) return;
    this.sending = true;
    try {
      for (let sent; sent !== this.input.value;) {
        sent = this.input.value;
        await this.request(`controls/${this.input.name}`, {method: 'POST', body: sent});
      }
      showMessage('refusal', '');
    } catch (error) {
      showMessage('refusal', `Not changed: ${error.message}`);
    }
    this.sending = false;
  }
}

class Controls {
  knobs = [];

  constructor(request) {
    this.request = request;
  }

  forget() {
    this.knobs = [];
  }

  show({controls}) {
    if (this.knobs.length !== controls.length) {
      this.knobs = controls.map(control => new Knob(control, this.request));
      byId('controls').replaceChildren(...this.knobs.map(knob => knob.label));
    }
    byId('controls').hidden = controls.length === 0;
    controls.forEach((control, i) => this.knobs[i].show(control));
  }
}
