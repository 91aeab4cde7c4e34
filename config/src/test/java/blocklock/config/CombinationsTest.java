package blocklock.config;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CombinationsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sc-pm | guard_length=33 | --set guard_length=33: guard_length must be from 1 to 32
          sc-pm | guard_length=1/3 | whole number of samples out of 32
          sc-pm | rate=0 | rate must be from 1
          sc-pm | rolloff=1.5 | rolloff must be from 0 to 1
          sc-pm | sync | write KEY=VALUE
          sc-pm | pilot_period=2000000000 | pilot_period must be from 1 to 256
          sc-pm | pilots=[[1,0,1,0]] | outside the pattern
          sc-pm | pilots=[[0,32,1,0]] | positions are 0 to 31
          sc-pm | pilots=[[0,1,0,0]] | magnitude
          sc-pm | reserved=[[0,16]] | given twice
          sc-pm | pilot_grid.spacing=1 pilots= | no room for data
          sc-pm | pilots=[] | known symbol
          sc-pm | carriers=[[1,4]] | needs scheme = "ofdm"
          fmt | filter_bank.rolloff=0.26 | makes the carriers overlap: it may be at most symbol_period / block_size - 1 = 0.25
          fmt | filter_bank.rolloff=0 | the timing shows only in the rolloff
          fmt | filter_bank.rolloff=nan | filter_bank.rolloff must be
          fmt | filter_bank.symbol_period=32 | must be more than block_size (32)
          fmt | filter_bank.symbol_period=129 | must be from 33 to 128
          fmt | filter_bank= | filter_bank.symbol_period is missing
          fmt | guard=cp | filtered multitone has no guard
          fmt | guard_length=0 | filtered multitone has no guard
          fmt | rolloff=0.25 | filtered multitone shapes each carrier
          fmt | differential=true | needs scheme = "ofdm"
          fmt | receiver.sync=van-de-beek | needs a guard, which filtered multitone lacks
          fmt | receiver.channel=none | needs a guard, which filtered multitone lacks
          ofdm-cp | filter_bank.symbol_period=80 | needs scheme = "fmt"
          sc-pm | scheme=ofdm | needs scheme = "single-carrier"
          sc-pm | periodic_modulation.floor=1 | between 0 and 1
          sc-pm | periodic_modulation.peak_position=32 | from 0 to 31
          sc-pm | periodic_modulation.peak_limit=1 | above 1
          sc-ddst | guard_length=[3,4] | needs evenly spaced blocks
          sc-ddst | frame.blocks=9 frame.null_length=9 | needs evenly spaced blocks
          sc-pm | frame.blocks=9 | frame.null_length is missing
          sc-pm | payload.frame_blocks=2 | 256 to 1048576 bits
          sc-pm | receiver.sync=energy | needs guard = "zp"
          sc-pm | receiver.sync=ddst | needs [superimposed_training]
          sc-pm | receiver.channel=differential | needs differential = true
          sc-zp | guard_length=[4,3] | needs guard = "cp"
          sc-zp | receiver.sync=cml | needs guard = "cp"
          sc-zp | receiver.sync=rank-zp receiver.repetition_index=2 receiver.sync_blocks=8 | at least 9
          sc-zp | receiver.sync=rank-zp receiver.sync_blocks=1 | inequality (8)
          sc-zp | receiver.sync=sgb receiver.repetition_index=1 receiver.sync_blocks=4 | at least 5
          sc-zp | receiver.sync=sgb block_size=317 | at most 320
          sc-cp | receiver.sync=rank-cp receiver.repetition_index=1 receiver.sync_blocks=32 | at least 33
          sc-cp | receiver.sync=rank-cp receiver.sync_blocks=2 | inequality (20)
          sc-cp | receiver.sync=negi-cioffi receiver.sync_blocks=15 | at least 16
          sc-cp | receiver.sync=rank-cp guard_length=[4,3] receiver.channel=none | evenly spaced
          sc-cp | receiver.channel=periodic-modulation | needs [periodic_modulation]
          sc-cp | differential=true | needs scheme = "ofdm"
          sc-ddst | superimposed_training.period=20 | must divide block_size
          sc-ddst | superimposed_training.taps=10 | 2 * taps + 1 = 21
          sc-ddst | guard=zp | needs guard = "cp"
          sc-ddst | periodic_modulation.floor=0.8 | cannot be used together
          sc-ddst | receiver.channel=pilots | at least one pilot
          sc-ddst | receiver.channel=subspace | at most 320
          ofdm-cp | carriers=[[-33,26]] | from -32 to 31
          ofdm-cp | carriers=[[-26,2],[1,26]] | overlap
          ofdm-cp | carriers=[[26,-26]] | lower one first
          ofdm-cp | pilots=[[0,0,1,0]] | not among the carriers in use
          ofdm-cp | pilot_grid.continual=[26] | carriers in use
          ofdm-cp | receiver.sync=rank-cp | null carriers
          ofdm-cp | receiver.channel=subspace | single carrier
          ofdm-cp | receiver.equalizer=dfe | single carrier
          ofdm-cp | differential=true | takes no pilots
          dab-1 | constellation=16qam | bpsk or qpsk
          """)
  void anImpossibleCombinationGetsItsReason(String name, String overrides, String reason) {
    assertThatThrownBy(() -> WaveformFiles.load(name, List.of(overrides.split(" "))))
        .isInstanceOf(WaveformFileException.class)
        .hasMessageContaining(reason);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sc-zp | receiver.sync=rank-zp receiver.repetition_index=15 receiver.sync_blocks=2
          sc-zp | receiver.sync=sgb block_size=316 receiver.repetition_index=auto
          sc-cp | receiver.sync=rank-cp receiver.repetition_index=31 receiver.sync_blocks=3
          sc-cp | receiver.channel=pilots receiver.equalizer=dfe
          sc-pm | pilots= receiver.channel=none frame={blocks=9,null_length=9}
          sc-pm | pilot_period=2 guard_length=[8,7] frame.blocks=9 frame.null_length=9
          ofdm-cp | carriers=[[-32,31]] receiver.sync=negi-cioffi
          dab-1 | guard_length=[504,500] constellation=bpsk
          dvbt-8k | guard_length=1/32 constellation=64QAM
          """)
  void whatLiesOnTheEdgeIsAccepted(String name, String overrides) {
    assertThatCode(() -> WaveformFiles.load(name, List.of(overrides.split(" "))))
        .doesNotThrowAnyException();
  }
}
