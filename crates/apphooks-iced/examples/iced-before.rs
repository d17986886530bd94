//! The iced app of `docs/guides/attach.md`.

#[derive(Default)]
struct Viewer {
    address: String,
}

#[derive(Clone)]
enum Message {
    Typed(String),
}

impl Viewer {
    fn update(&mut self, message: Message) {
        match message {
            Message::Typed(text) => self.address = text,
        }
    }

    fn view(&self) -> iced::Element<'_, Message> {
        iced::widget::text_input("Address", &self.address).on_input(Message::Typed).into()
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let viewer = iced::application(Viewer::default, Viewer::update, Viewer::view);
    viewer.run()?;
    Ok(())
}
