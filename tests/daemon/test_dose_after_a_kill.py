from rig.bunkering import BESIDE_THE_WHIP, Bunkering
from rig.daemon import until


def test_the_dose_taken_just_before_a_tag_out_outlives_a_kill(tmp_path):
    with Bunkering(tmp_path, more=BESIDE_THE_WHIP) as daemon:
        daemon.set_hf("T")
        dose = until(lambda: (dose := daemon.state()["areas"]["mast"]["dose"]) > 0.05 and dose)
        daemon.set_hf("O")
        daemon.command("secure", transmitter="hf")
        daemon.kill()
        daemon.start()
        assert daemon.state()["areas"]["mast"]["dose"] >= dose
