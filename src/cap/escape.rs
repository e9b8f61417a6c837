//! The `escape` table: what the `full` machine adds to UW/PC's. These numbers are part of the file format.

/// `[xy]` marks an operation that reads X and Y. Any may read the accumulator, which is called A.
macro_rules! escapes {
    ($($number:literal $name:ident $([$xy:ident])? $summary:literal)* ; $($base:literal $family:ident $about:literal)*) => {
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

            /// The operation that has this name in Rust, with an operand if it takes one.
            pub fn of_name(name: &str, operand: u8) -> Option<Self> {
                match name {
                    $(stringify!($family) => Some(Self::$family(operand)),)*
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

            pub fn reads_x_and_y(self) -> bool {
                match self {
                    $(Self::$name => !stringify!($($xy)?).is_empty(),)*
                    _ => false,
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
    7 Reset "put all that escapes have set as it was at the start"
    16 WrapAtOnce "wrap as soon as the last column is written"
    17 WrapLate "wrap when a character follows the last column"
    18 WrapOff "never wrap"
    19 OriginOn "count places from the margins"
    20 OriginOff "count places from the screen's corner"
    21 ShowCursor "show the cursor"
    22 HideCursor "hide the cursor"
    23 AlternateScreen "use the alternate screen"
    24 MainScreen "blank the alternate screen, and use the main one"
    25 EraseInBackground "erase in the pen's background colour"
    26 EraseInScrollAttribute "erase in the scrolling attribute"
    27 LeaveAlternateScreen "use the main screen"
    28 Columns "make the screen A columns wide"
    29 Rows "make the screen A rows high"
    30 RowSize "the row is single (A is 0), wide (1), a top half (2) or a bottom half (3)"
    32 Foreground "the foreground is palette colour A"
    33 Background "the background is palette colour A"
    34 ForegroundRgb [xy] "the foreground is red X, green Y, blue A"
    35 BackgroundRgb [xy] "the background is red X, green Y, blue A"
    36 DefaultForeground "the foreground is the default"
    37 DefaultBackground "the background is the default"
    38 KeepColors "keep the pen's colours"
    39 RestoreColors "give the pen the colours that were kept"
    40 SaveState "save the cursor, the pen, the character sets and the origin"
    41 RestoreState "restore what was saved"
    42 ForgetState "what is saved is as at the start"
    48 EraseCharacters "erase A cells"
    49 Repeat "print the last character A more times"
    50 UpInRegion "move up by A, as far as the region's top"
    51 DownInRegion "move down by A, as far as the region's bottom"
    52 BackTab "move to the previous tab stop"
    53 ScrollRegionUp "scroll the region up a line"
    54 ScrollRegionDown "scroll the region down a line"
    55 ForgetCharacter "there is no character to repeat"
    56 Place [xy] "move to column X of row Y, or as near as can be"
    57 ToRow "move to row A"
    58 ToColumn "move to column A"
    59 BelowText "move to the start of the row below the last text"
    60 Margins [xy] "rows X to Y are the region, and go home, if X is above Y"
    61 SideMargins [xy] "columns X to Y are the region, and go home, if X is left of Y"
    62 Tabs "move A tab stops right"
    63 BackTabs "move A tab stops left"
    64 InsertLines "insert A rows, if the cursor is in the region"
    65 DeleteLines "delete A rows, if the cursor is in the region"
    66 InsertCells "insert A cells"
    67 DeleteCells "delete A cells"
    68 ScrollUp "scroll the region up by A"
    69 ScrollDown "scroll the region down by A"
    70 ScrollLeft "scroll the region left by A"
    71 ScrollRight "scroll the region right by A"
    72 InsertColumns "insert A columns, if the cursor is in the region"
    73 DeleteColumns "delete A columns, if the cursor is in the region"
    74 BackIndex "move left, or scroll right at the margin"
    75 ForwardIndex "move right, or scroll left at the margin"
    76 LockRowsAbove "the region starts at the cursor's row"
    80 ProtectOn "protect the cells that are written"
    81 ProtectOff "do not protect the cells that are written"
    82 TagOn "tag the cells that are written"
    83 TagOff "do not tag the cells that are written"
    84 FieldStart "a field starts here"
    85 FieldEnd "a field ends here"
    86 ProtectAroundFields "protect all but the fields"
    87 UnprotectAll "protect no cell"
    88 ToUnprotected "move on to an unprotected cell"
    96 FirstCorner [xy] "the rectangle has a corner at X,Y"
    97 SecondCorner [xy] "the rectangle's other corner is X,Y"
    98 FillRectangle "fill the rectangle with byte A, or with cookies for -1"
    99 EraseRectangle "erase the rectangle"
    100 CopyRectangle [xy] "copy the rectangle to X,Y"
    101 RectangleLooksOn "turn on the looks in A in the rectangle"
    102 RectangleLooksOff "turn off the looks in A in the rectangle"
    103 RectangleLooksFlip "flip the looks in A in the rectangle"
    104 FrameRectangle "draw a box round the rectangle"
    105 ProtectRectangle "protect and tag the rectangle"
    106 OrderCorners "swap the corners' rows, or columns, if the first is past the second"
    112 InvokeLeft "ASCII prints from G0 to G3, as A says"
    113 InvokeRight "the upper half prints from G1 to G3, as A says"
    114 SingleShift "the next character prints from G2 or G3, as A says"
    115 MapLatin1 "ASCII prints as the upper half of Latin-1"
    116 MapDecSupplement "ASCII prints as the upper half of DEC's multinational set"
    117 PrintCodePage "print byte A as code page 437 has it"
    128 ChooseText "the text is for status row, label or key A"
    129 AddText "add byte A to the text"
    130 TextToStatus "show the text in its status row"
    131 TextToLabel [xy] "show the text as its label, of X columns and Y rows"
    132 TextToKey "the text is what its key sends"
    133 EnterStatus "write in status row A"
    134 LeaveStatus "write on the screen again"
    135 ToPrinter "send byte A to the printer"
    136 PrintScreen "send the screen's text to the printer"
    137 Answerback "send the host the answerback message"
    138 ReplyThreeDigits "send the host A in three digits"
    ;
    0x100 LooksOn "turn on the looks in the low byte"
    0x200 LooksOff "turn off the looks in the low byte"
    0x300 MapUnicode "the low byte prints as the Unicode character A"
    0x400 ModeOn "turn on the mode in the low byte"
    0x500 ModeOff "turn off the mode in the low byte"
    0x600 AskMode "A is 1 if the mode in the low byte is on, else 0"
    0x700 KeepSet "keep the mappings as the character set in the low byte, and drop them"
    0x800 Designate "the G in the low byte's high half is the character set in its low half"
    0x900 Cookie "A cells hold those of the pen's looks that are in the low byte"
    0xA00 MarkLooks "this place holds those of the pen's looks that are in the low byte"
    0xB00 TagLooksOn "tagged cells have the looks in the low byte"
    0xC00 TagLooksOff "tagged cells lack the looks in the low byte"
}

/// What [`Escape::JoinArgument`] adds.
pub(crate) const JOINED: i16 = 0x4000;
/// What [`Escape::TextToKey`] finds added to a function key's number for the key with Shift.
pub(crate) const SHIFTED: i16 = 0x100;

macro_rules! modes {
    ($($number:literal $name:ident $summary:literal)*) => {
        /// What [`Escape::ModeOn`] turns on. The other numbers below 32 only remember, for a program's own use.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum MachineMode {
            $(#[doc = $summary] $name = $number,)*
        }

        impl MachineMode {
            pub fn of_name(name: &str) -> Option<Self> {
                match name {
                    $(stringify!($name) => Some(Self::$name),)*
                    _ => None,
                }
            }

            pub fn summary(self) -> &'static str {
                match self {
                    $(Self::$name => $summary,)*
                }
            }
        }
    };
}

modes! {
    0 Protect "text and tabs pass over protected cells"
    1 SpareProtected "erasing spares protected cells"
    2 NoScroll "the top row follows the bottom one"
    3 ReverseScreen "the whole screen is reversed"
    4 ReverseWrap "moving left goes on in the row above"
    5 SideMargins "side margins can be set"
    6 LooksEndWithRow "the looks of a place end with its row"
    7 SkipDelete "DEL prints nothing"
    8 CopyToPrinter "the printer gets all that comes"
    9 Keypad "the keypad sends sequences"
    10 BracketedPaste "pasted text is bracketed"
    11 ExactRectangle "looks change in a rectangle, not in a run of text"
    12 HideStatus "the status row is hidden"
    13 HideLabels "the labels are hidden"
    24 KeepWidth "the host may not change the width"
}
