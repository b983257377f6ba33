"""Decoding a log, a capture or the daemon's recording."""

from collections.abc import Iterable
from dataclasses import dataclass

from radhaz.cli.decoding.transcript import Transcript
from radhaz.cli.log_file import open_log
from radhaz.pipeline.recording import SIGNATURE
from radhaz.pipeline.replay import read_records
from radhaz.pipeline.stimuli import ClockSet, Lost, Received, Reloaded, Started
from radhaz.protocols.catalogue import decoder_for
from radhaz.protocols.decoder import Accepted, Decoder, Rejected
from radhaz.protocols.logs.addressing import SHARING_LOGS, can_be_captured, receives, sender_of, url_of
from radhaz.protocols.logs.entry import Flow, LogEntry, peek
from radhaz.protocols.logs.reading import read_log
from radhaz.ship.loading import parse_ship
from radhaz.ship.tables.inputs.networks import RadarInput

MAX_FLOWS = 1000
_TRIAL_BYTES = 1 << 16


def decode_stored(transcript: Transcript, name: str, has_url: bool, input_id: str | None) -> None:
    """Without a URL of its own, the input is tried on every flow of a capture. Raises InputError."""
    with open_log(name, transcript.remarks) as chunks:
        transcript.head, chunks = peek(chunks, len(SIGNATURE))
        if transcript.head.startswith(SIGNATURE):
            _decode_recording(transcript, chunks, input_id)
        else:
            _decode_log(transcript, chunks, has_url)


def _decode_log(transcript: Transcript, chunks: Iterable[bytes], has_url: bool) -> None:
    section, decoder, trials = transcript.section, transcript.decoder, _Trials(transcript)
    shares_logs = section.protocol in SHARING_LOGS
    for entry in read_log(chunks, transcript.remarks, has_lines=shares_logs):
        if isinstance(entry, Rejected):
            transcript.write([entry], None)
            continue
        transcript.recogniser.hear(entry)
        if entry.flow is None:
            if not shares_logs or entry.protocol in (None, section.protocol):
                transcript.write(decoder.feed(entry.data), entry.time_s)
        elif has_url or isinstance(section, RadarInput):
            if receives(section, entry.flow):
                transcript.write(decoder.feed(entry.data, sender_of(entry.flow, section)), entry.time_s)
        elif can_be_captured(section):
            trials.give(entry, entry.flow)


@dataclass(slots=True)
class _Trial:
    decoder: Decoder
    has_passed: bool = False
    bytes_left: int = _TRIAL_BYTES


class _Trials:
    """A flow counts from its first sound message, so that a ship's other traffic is not called noise."""

    def __init__(self, transcript: Transcript) -> None:
        self._transcript = transcript
        self._trials: dict[str, _Trial] = {}

    def give(self, entry: LogEntry, flow: Flow) -> None:
        section, url = self._transcript.section, url_of(flow)
        trial = self._trials.pop(url, None) or _Trial(decoder_for(section))
        if len(self._trials) >= MAX_FLOWS:
            del self._trials[next(iter(self._trials))]
        self._trials[url] = trial
        if trial.has_passed or trial.bytes_left > 0:
            messages = trial.decoder.feed(entry.data, sender_of(flow, section))
            trial.bytes_left -= len(entry.data)
            trial.has_passed |= any(isinstance(each, Accepted) for each in messages)
            if trial.has_passed:
                self._transcript.write(messages, entry.time_s)


def _decode_recording(transcript: Transcript, chunks: Iterable[bytes], input_id: str | None) -> None:
    """What the named input received, or else each input of this protocol."""
    section, epoch_s = transcript.section, 0.0
    decoders: dict[str, Decoder] = {}
    for stimulus in read_records(chunks):
        if isinstance(stimulus, Started | ClockSet):
            epoch_s = stimulus.epoch_s
        match stimulus:
            case Started() | Reloaded():
                recorded = parse_ship(stimulus.source.text, "the recorded ship file").inputs
                alike = [each.id for each in recorded if each.protocol == section.protocol]
                goes_on = isinstance(stimulus, Reloaded) or stimulus.occasion == "rotation"
                kept = decoders if goes_on else {}
                names = [input_id] if input_id else alike
                decoders = {name: kept.get(name) or decoder_for(section) for name in names}
            case Received(at_s, name, data, sender) if name in decoders:
                transcript.recogniser.hear(LogEntry(None, data))
                transcript.write(decoders[name].feed(data, sender), epoch_s + at_s)
            case Received(_, name):
                transcript.remarks[
                    f"records are of input {name[:64]}, which --ship and --input would read"
                ] += 1
            case Lost(_, name) if name in decoders:
                decoders[name].reset()
            case None:
                transcript.remarks["records were damaged, and were skipped"] += 1
