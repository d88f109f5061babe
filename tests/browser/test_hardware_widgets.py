"""The widgets that solve a fault and a droop in the page give the library's numbers."""

from dataclasses import replace

import numpy as np
from playwright.sync_api import expect

import dcrecon as dr
from dcrecon.studies.transient import BREAKERS_S, FaultCircuit, short_circuit
from dcrecon.view.widgets.breaker import breaker_widget
from dcrecon.view.widgets.droop import droop_widget
from dcrecon.view.widgets.switchboard import switchboard
from widget_checks import LAB, LAPTOP, PHONE, page_problems

CIRCUITS = {"near": FaultCircuit(0.09, 0.125e-3), "far": FaultCircuit(2.34, 5.3e-3)}
FEEDER = dr.load_case("civanlar16")


def shows(root, **texts):
    for key, text in texts.items():
        expect(root.locator(f'[data-value="{key}"]')).to_contain_text(text)


def test_every_breaker_at_each_place(alone, page):
    page.emulate_media(reduced_motion="reduce")
    (root,) = alone(breaker_widget(CIRCUITS, "far"))
    shows(root, ends="never")
    for key, circuit, reactor_mh in (("End", CIRCUITS["far"], 0), ("Home", CIRCUITS["near"], 7)):
        root.get_by_role("slider", name="Fault location").press(key)
        root.get_by_label("Reactor").fill(str(reactor_mh))
        for name, opens_s in BREAKERS_S.items():
            root.get_by_role("button", name=name).click()
            wave = short_circuit(replace(circuit, l_h=circuit.l_h + reactor_mh / 1e3), opens_s)
            shows(
                root,
                peak=f"{wave.current_a.max() / 1e3:.2f} kA",
                broken=f"{wave.current_a[round(1e6 * opens_s)] / 1e3:.2f} kA",
                energy=f"about {float(f'{wave.arrester_j / 1e3:.1g}'):g} kJ",
                ends=f"{(np.flatnonzero(wave.current_a)[-1] + 1) / 1e3:.1f} ms",
            )
    assert page_problems(page, (LAPTOP, LAB, PHONE)) == []


def test_droops_ties_and_a_lost_converter(alone, page):
    page.emulate_media(reduced_motion="reduce")
    net = FEEDER.with_bus(1, max_kw=16_000).with_bus(3, droop_ohm=0.5)
    (root,) = alone(droop_widget(net))
    root.get_by_label("Lose").select_option(index=2)
    for droop_ohm, words in ((0, "Source 1 is above"), (1.3, "Every limit is met")):
        root.get_by_label("Droop 1").fill(str(droop_ohm))
        flow = dr.power_flow(net.with_bus(1, droop_ohm=droop_ohm), [5])
        shows(root, source0=f"{flow.source_kw[1] / 1e3:.1f} MW", source1="lost", note=words)
        shows(root, loss=f"{flow.loss_kw:,.1f} kW", voltage=f"{flow.min_voltage_pu:.3f} pu")
    root.get_by_role("button", name="Ties open").click()
    shows(root, note="15.1 MW are unserved")
    assert page_problems(page, (LAPTOP, LAB, PHONE)) == []


def test_the_switchboard_honours_a_droop_and_a_rating(alone):
    net = FEEDER.with_bus(2, max_kw=15_000, droop_ohm=1)
    (root,) = alone(switchboard(net))
    shows(root, loss=f"{dr.power_flow(net).loss_kw:.2f} kW", note="over the rating of source 2")
