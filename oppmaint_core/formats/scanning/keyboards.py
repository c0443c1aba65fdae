"""Recovers a scan that was garbled because the scanner and the PC are set to different keyboard layouts."""

# The same keys, in the same order, unshifted and then shifted.
_US = "1234567890-=qwertyuiop[]asdfghjkl;'zxcvbnm,./" + '!@#$%^&*()_+QWERTYUIOP{}ASDFGHJKL:"ZXCVBNM<>?'
_OTHERS = {
    "French": "&é\"'(-è_çà)=azertyuiop^$qsdfghjklmùwxcvbn,;:!"
    + "1234567890°+AZERTYUIOP¨£QSDFGHJKLM%WXCVBN?./§",
    "Belgian": "&é\"'(§è!çà)-azertyuiop^$qsdfghjklmùwxcvbn,;:="
    + "1234567890°_AZERTYUIOP¨*QSDFGHJKLM%WXCVBN?./+",
    "German": "1234567890ß´qwertzuiopü+asdfghjklöäyxcvbnm,.-"
    + '!"§$%&/()=?`QWERTZUIOPÜ*ASDFGHJKLÖÄYXCVBNM;:_',
    "Swiss": "1234567890'^qwertzuiopü¨asdfghjklöäyxcvbnm,.-"
    + '+"*ç%&/()=?`QWERTZUIOPè!ASDFGHJKLéàYXCVBNM;:_',
    "Spanish": "1234567890'¡qwertyuiop`+asdfghjklñ´zxcvbnm,.-"
    + '!"·$%&/()=?¿QWERTYUIOP^*ASDFGHJKLÑ¨ZXCVBNM;:_',
    "Nordic": "1234567890+´qwertyuiopå¨asdfghjklöäzxcvbnm,.-"
    + '!"#¤%&/()=?`QWERTYUIOPÅ^ASDFGHJKLÖÄZXCVBNM;:_',
}
_TRANSLATIONS = [
    table for keys in _OTHERS.values() for table in (str.maketrans(keys, _US), str.maketrans(_US, keys))
]


def ungarbled(scan: str) -> list[str]:
    """List what the scanner may have meant to type on other layouts, with and without Caps Lock."""
    readings = (text.translate(table) for text in (scan, scan.swapcase()) for table in _TRANSLATIONS)
    return [reading for reading in dict.fromkeys(readings) if reading.casefold() != scan.casefold()]
