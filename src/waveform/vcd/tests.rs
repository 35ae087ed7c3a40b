use crate::waveform::testing::*;

const WIRES: &str = "$var wire 1 ! rs $end $var wire 1 $ e $end";

const SIGROK: &str = "META samplerate: 24000000
$date Mon Jan  1 00:00:00 2024 $end
$version libsigrok 0.5.2 $end
$comment
  Acquisition with 2/8 channels at 24 MHz
$end
$timescale 100 ps $end
$scope module libsigrok $end
$var wire 1 ! LCD RS $end
$var wire 1 # D/C $end
$upscope $end
$enddefinitions $end
#0 1! 0#
#10000 0! 1#
#20417 0#
#30000
";

/// The definitions are on line 2, and the body starts on line 4.
fn dump(definitions: &str, body: &str) -> String {
    format!("$timescale 1ns $end\n{definitions}\n$enddefinitions $end\n{body}")
}

#[test]
fn sigrok_states_its_rate_and_puts_spaces_in_names() {
    assert_eq!(read(SIGROK), contents(&["LCD RS", "D/C"], 42, &[(0, 0b01), (1000, 0b10), (2042, 0b00)]));
}

#[test]
fn without_a_stated_rate_it_is_given_or_inferred() {
    let text = dump(WIRES, "#7000 0! 0$ #7500 1$ #9000 0$");
    assert_eq!(read(&text), contents(&["rs", "e"], 500, &[(0, 0b00), (500, 0b10), (2000, 0b00)]));
    assert_eq!(try_read(&text, Some(100e6)).unwrap().resolution_ns, 10);
    assert_eq!(try_read(text.replace("1ns", "1us"), Some(100e6)).unwrap().resolution_ns, 1000);
}

#[test]
fn every_timescale_is_read() {
    for (timescale, time_ns) in [
        ("1 s", 3_000_000_000_000_000),
        ("10ms", 30_000_000_000_000),
        ("100 US", 300_000_000_000),
        ("\n 20\n ns\n", 60_000_000),
        ("1ps", 3000),
        ("1 fs", 3),
    ] {
        let text = dump(WIRES, "#0 0! #3000000 1!").replace("1ns", timescale);
        assert_eq!(read(text).changes, [(0, 0), (time_ns, 1)], "{timescale}");
    }
}

#[test]
fn vectors_become_numbered_channels() {
    for (reference, names) in [
        ("d[7:5]", ["d7", "d6", "d5"]),
        ("d [2:0]", ["d2", "d1", "d0"]),
        ("d [1:3]", ["d1", "d2", "d3"]),
        ("d", ["d2", "d1", "d0"]),
    ] {
        let text = dump(&format!("$var reg 3 # {reference} $end"), "#0 b100 # #10 B011 #");
        assert_eq!(read(text), contents(&names, 10, &[(0, 0b001), (10, 0b110)]));
    }
    assert_eq!(read(dump("$var wire 1 ! db [4] $end", "1!")).channels, ["db4"]);
}

#[test]
fn short_vector_values_are_extended_to_the_left() {
    let text = dump("$var wire 4 ! d $end", "#0 b1 ! #1 bZ0 ! #2 bx1 ! #3 b0 !");
    assert_eq!(read(text).changes, [(0, 0b1000), (1, 0b0111), (2, 0b1111), (3, 0b0000)]);
}

#[test]
fn z_is_high_and_x_keeps_the_level() {
    let text = dump(WIRES, "#0 x! z$ #1 H! X$ #2 $dumpoff x! x$ $end #3 U! L$ #4 0 !");
    assert_eq!(read(text).changes, [(0, 0b10), (1, 0b11), (3, 0b01), (4, 0b00)]);
}

#[test]
fn changes_with_one_timestamp_are_one_sample() {
    let text = dump(WIRES, "#0 0! 0$ #5 1! 0! $comment 1$ $end #9 1! #9 1$");
    assert_eq!(read(text).changes, [(0, 0b00), (9, 0b11)]);
}

#[test]
fn changes_within_a_nanosecond_keep_their_order() {
    let text = dump(WIRES, "#0 0! #1000 1! #1100 1$").replace("1ns", "1ps");
    assert_eq!(read(text).changes, [(0, 0b00), (1, 0b01), (1, 0b11)]);
}

#[test]
fn values_before_the_first_timestamp_are_the_first_sample() {
    assert_eq!(read(dump(WIRES, "$dumpvars 1! 0$ $end #40 1$")).changes, [(0, 0b01), (40, 0b11)]);
    assert_eq!(read(dump(WIRES, "$dumpvars 1! 0$ $end #-30 #10 1$")).changes, [(0, 0b01), (40, 0b11)]);
}

#[test]
fn scopes_qualify_only_names_that_collide() {
    let definitions = "$scope module top $end $var wire 1 ! e $end $var wire 1 ? clk $end
        $scope module lcd $end $var wire 1 ! e $end $var wire 1 ! strobe $end $var wire 1 % clk $end $upscope $end
        $upscope $end";
    let expected = contents(&["e", "top.clk", "strobe", "top.lcd.clk"], 5, &[(0, 0b0101), (5, 0b1101)]);
    assert_eq!(read(dump(definitions, "#0 1! #5 1%")), expected);
}

#[test]
fn variables_that_are_not_wires_are_ignored() {
    let definitions = "$var real 64 a vcc $end $var string 0 b state $end $var integer 32 c i $end $var reg 1 d e $end";
    let text = dump(definitions, "#0 r3.3 a sIDLE b b101 c 0d #8 R0 a 1d");
    assert_eq!(read(text), contents(&["e"], 8, &[(0, 0), (8, 1)]));
}

#[test]
fn a_bad_body_is_refused_with_its_line() {
    for (body, phrase) in [
        ("#4 1!", "backwards"),
        ("#1x", "\"#1x\" is not a timestamp"),
        ("#99999999999999999999999", "584 years"),
        ("1?", "\"?\" has no $var"),
        ("2!", "not a value change"),
        ("b12 !", "not a binary value"),
        ("b11 !", "narrower"),
        ("b1", "no identifier"),
        ("$var wire 1 ? late $end", "may follow"),
        ("$comment unfinished\n#6", "no $end"),
    ] {
        assert_refused(dump(WIRES, &format!("#5 0!\n{body}")), &["line 5", phrase]);
    }
    assert_refused(dump(WIRES, "#0"), &["no samples"]);
}

#[test]
fn bad_definitions_are_refused_with_their_line() {
    for (definitions, phrase) in [
        ("$var wire 4000000000 ! d $end", "makes no sense"),
        ("$var wire 8 ! d [3:0] $end", "makes no sense"),
        ("$var wire 1 ! rs $var wire 1 ? e $end", "makes no sense"),
        ("$timescale 0 ns $end", "makes no sense"),
        ("stray", "outside any definition"),
        (&format!("$var wire 64 ! {} $end", "d".repeat(4096)), "4096 bytes"),
        (&"$scope module a $end ".repeat(3000), "4096 bytes"),
    ] {
        assert_refused(dump(definitions, "#0 0!"), &["line 2", phrase]);
    }
    assert_refused(dump(&"$comment a $end\n".repeat(10_000), ""), &["line 10001", "10000 lines"]);
    assert_refused(dump("$var wire 65 ! d $end", "#0 0!"), &["more than 64"]);
    assert_refused(dump("$var real 64 ! vcc $end", "r1 !"), &["no wire"]);
    assert_refused(format!("{WIRES} $enddefinitions $end #0 0!"), &["no $timescale"]);
    assert_refused(WIRES, &["ends before $enddefinitions"]);
}

#[test]
fn damaged_dumps_never_panic() {
    assert_survives_damage(SIGROK.as_bytes());
    let definitions = "$var reg 4 ! d [7:4] $end $var real 64 ? v $end $var wire 1 % µ $end";
    assert_survives_damage(dump(definitions, "$dumpvars bx ! r1 ? z% $end #42 b101 ! #83 0% #999 bz1 !").as_bytes());
}
