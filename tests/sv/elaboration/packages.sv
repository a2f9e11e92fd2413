// expect: ok
// flags: --lib library --show width
module packages import bus::beat_t; (input beat_t beat);
  initial if ({beat, beat.data[0], bus::LANES}) ;
endmodule
