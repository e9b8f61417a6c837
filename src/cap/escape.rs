//! The `escape` table: what the `full` machine adds to UW/PC's. These numbers are part of the file format.

macro_rules! escapes {
    ($($number:literal $name:ident $summary:literal)* ; $($base:literal $family:ident $about:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Escape {
            $(#[doc = $summary] $name,)*
            $(#[doc = $about] $family(u8),)*
        }

        impl Escape {
            /// The operation with this number. The machine passes over any other number.
            pub fn of_number(number: u16) -> Option<Self> {
                match (number, number & 0xFF00) {
                    $(($number, _) => Some(Self::$name),)*
                    $((_, $base) => Some(Self::$family(number as u8)),)*
                    _ => None,
                }
            }

            /// The operation that takes no operand and has this name in Rust.
            pub fn of_name(name: &str) -> Option<Self> {
                match name {
                    $(stringify!($name) => Some(Self::$name),)*
                    _ => None,
                }
            }

            pub fn number(self) -> u16 {
                match self {
                    $(Self::$name => $number,)*
                    $(Self::$family(operand) => $base | u16::from(operand),)*
                }
            }

            pub fn summary(self) -> &'static str {
                match self {
                    $(Self::$name => $summary,)*
                    $(Self::$family(_) => $about,)*
                }
            }
        }
    };
}

escapes! {
    1 Skip "only UW/PC runs the next instruction"
    2 Mark "a sequence starts with the byte just read"
    3 Unknown "list the bytes since the mark as unknown"
    4 WakeAtEnd "if the input ends here, the next read gives -1"
    5 ClampArguments "from now on, getarg stops at 32767"
    6 JoinArgument "add 0x4000 to the last argument, as a sign that a colon follows it"
    16 WrapAtOnce "wrap as soon as the last column is written"
    17 WrapLate "wrap when a character follows the last column"
    18 WrapOff "never wrap"
    19 OriginOn "count rows from the top of the region"
    20 OriginOff "count rows from the top of the screen"
    21 ShowCursor "show the cursor"
    22 HideCursor "hide the cursor"
    23 AlternateScreen "use the alternate screen"
    24 MainScreen "use the main screen"
    25 EraseInBackground "erase in the pen's background colour"
    26 EraseInScrollAttribute "erase in the scrolling attribute"
    32 Foreground "the foreground is the palette colour in the accumulator"
    33 Background "the background is the palette colour in the accumulator"
    34 ForegroundRgb "the foreground is red X, green Y, blue accumulator"
    35 BackgroundRgb "the background is red X, green Y, blue accumulator"
    36 DefaultForeground "the foreground is the default"
    37 DefaultBackground "the background is the default"
    48 EraseCharacters "erase as many cells as the accumulator says"
    49 Repeat "print the last character as many more times as the accumulator says"
    50 UpInRegion "as moveu, but stop at the top of the region"
    51 DownInRegion "as moved, but stop at the bottom of the region"
    52 BackTab "move to the previous tab stop"
    53 ScrollRegionUp "scroll the region up a line"
    54 ScrollRegionDown "scroll the region down a line"
    ;
    0x100 LooksOn "turn on the looks in the low byte"
    0x200 LooksOff "turn off the looks in the low byte"
    0x300 MapUnicode "the low byte prints as the Unicode character in the accumulator"
}

/// What [`Escape::JoinArgument`] adds.
pub(crate) const JOINED: i16 = 0x4000;
